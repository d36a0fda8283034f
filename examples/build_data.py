"""Write data.csv beside each example's data.yaml:  python examples/build_data.py

The providers' files are downloaded into the example's data/raw/, unless they are there.
"""

from pathlib import Path

from macrofin.config.yaml_files import read_yaml
from macrofin.data.model_data import read_model_data

if __name__ == "__main__":
    for recipe in sorted(Path(__file__).parent.glob("*/data.yaml")):
        names = list(read_yaml(recipe, str(recipe))["series"])
        data = read_model_data(recipe, names).frame
        data.to_csv(recipe.with_name("data.csv"), index_label="date", float_format="%.6f")
