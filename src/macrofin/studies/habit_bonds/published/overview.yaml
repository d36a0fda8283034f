topic: Habit, monetary policy and bond risk
figure: figure_bond_beta
caption: How bond returns move with stock returns, in the data and the model.
remark: We have only the paper's appendix, so the model's parameters were recovered from its tables.
