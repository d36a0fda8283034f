# Every provider file that a study reads. A key under `files` is the file's place in a data folder.
#   address   where `data=download` fetches it, and where a message sends you
#   begins    the provider's first month. A copy that starts later is refused if a panel needs more
#   reaches   the file is refused as cut off if its last observation is older than this
#   panels    the studies whose panel needs it; STUDY/X is the panel of the switch `panel: X`.
#             A file with none is not fetched, but a notebook can read it
#   sha256    for a file that never changes, the hash that a download must have
#   other_names  what else the file may be called
format: 1

providers:
  bea:
    name: U.S. Bureau of Economic Analysis, National Income and Product Accounts
    terms: Public domain
  fred:
    name: FRED, Federal Reserve Bank of St. Louis
    terms: Free with citation; a series may carry its owner's copyright
    api: https://api.stlouisfed.org/fred/series/observations   # asked if FRED_API_KEY is set
  french:
    name: Kenneth R. French's data library
    terms: Copyright Eugene F. Fama and Kenneth R. French; free to download
  frb:
    name: Federal Reserve Board (Gurkaynak, Sack and Wright 2007)
    terms: Public domain; a staff research product, not an official release
  philfed:
    name: Federal Reserve Bank of Philadelphia, Real-Time Data Research Center
    terms: Free for research, with citation
  alfred:
    name: ALFRED, Federal Reserve Bank of St. Louis (the Congressional Budget Office's series)
    terms: Public domain; free with citation
  liuwu:
    name: Yan Liu and Jing Cynthia Wu (2021), Reconstructing the Yield Curve
    terms: Free to download, with citation; no licence is given, so no yield is distributed here
  goyal:
    name: Amit Goyal, Ivo Welch and Athanasse Zafirov (2024); the returns derive from CRSP's
    terms: Free to download, with citation; only real log returns and dividend growth are kept here
  authors:
    name: David Rapach and Fei Tan's toolbox
    terms: No licence is given, so nothing built from it is distributed here

files:
  bea/Section1All_xls.xlsx:
    content: Section 1, domestic product and income
    address: https://apps.bea.gov/national/Release/XLS/Survey/Section1All_xls.xlsx
    reaches: 2018-12
    panels: [dsge_volatility]
  bea/Section2All_xls.xlsx:
    content: Section 2, personal income, consumption and population
    address: https://apps.bea.gov/national/Release/XLS/Survey/Section2All_xls.xlsx
    reaches: 2018-12
    panels: [long_run_risks, slow_consumption, slow_consumption/consumption_2017]
  fred/CPIAUCNS.csv:
    content: Consumer price index, not seasonally adjusted (BLS)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=CPIAUCNS
    begins: 1913-01
    reaches: 2018-12
    panels: [long_run_risks, long_run_risks/sp500]
  fred/DFF.csv:
    content: Effective federal funds rate, daily
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=DFF
    begins: 1954-07
    reaches: 2011-12
    panels: [habit_bonds]
  fred/DFII5.csv:
    content: 5-year TIPS yield, constant maturity, daily
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=DFII5
    begins: 2003-01
    reaches: 2011-12
    panels: [long_run_risks, habit_bonds]
  fred/DFII10.csv:
    content: 10-year TIPS yield, constant maturity, daily
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=DFII10
    begins: 2003-01
    reaches: 2011-12
    panels: [long_run_risks]
  fred/DFII20.csv:
    content: 20-year TIPS yield, constant maturity, daily
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=DFII20
    begins: 2004-07
    reaches: 2011-12
    panels: [long_run_risks]
  fred/DFII30.csv:
    content: 30-year TIPS yield, constant maturity, daily
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=DFII30
    begins: 2010-02
    reaches: 2011-12
    panels: [long_run_risks]
  fred/DTB3.csv:
    content: 3-month bill, discount rate, daily
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=DTB3
    begins: 1954-01
    reaches: 2018-12
    panels: [slow_consumption, habit_bonds, slow_consumption/liu_wu_bonds]
  fred/FEDFUNDS.csv:
    content: Effective federal funds rate, monthly
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=FEDFUNDS
    begins: 1954-07
    reaches: 2011-12
    panels: []
  fred/GDPC1.csv:
    content: Real GDP (BEA)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=GDPC1
    begins: 1947-01
    reaches: 2011-12
    panels: [habit_bonds, habit_bonds/older_data]
  fred/GDPDEF.csv:
    content: GDP deflator (BEA)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=GDPDEF
    begins: 1947-01
    reaches: 2018-12
    panels: [dsge_volatility, habit_bonds]
  fred/GDPPOT.csv:
    content: Real potential GDP (Congressional Budget Office)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=GDPPOT
    begins: 1949-01
    reaches: 2011-12
    panels: [habit_bonds, habit_bonds/older_data]
  fred/M1329AUSM193NNBR.csv:
    content: Short-term Treasury yields, 1920 to 1934 (NBER Macrohistory)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=M1329AUSM193NNBR
    begins: 1920-01
    reaches: 1933-12
    panels: [long_run_risks, dsge_volatility]
  fred/POPTHM.csv:
    content: Population, monthly (BEA)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=POPTHM
    begins: 1959-01
    reaches: 2018-12
    panels: [dsge_volatility]
  fred/TB3MS.csv:
    content: 3-month bill, discount rate, monthly mean
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=TB3MS
    begins: 1934-01
    reaches: 2018-12
    panels: [long_run_risks, dsge_volatility]
  fred/USREC.csv:
    content: NBER recession indicator
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=USREC
    begins: 1854-12
    reaches: 2018-12
    panels: []
  fred/VXOCLS.csv:
    content: S&P 100 volatility index (copyright Cboe)
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=VXOCLS
    begins: 1986-01
    reaches: 2017-06
    panels: [slow_consumption]
  french/10_Industry_Portfolios_CSV.zip:
    content: 10 industry portfolios
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/10_Industry_Portfolios_CSV.zip
    begins: 1926-07
    reaches: 2011-12
    panels: [long_run_risks]
  french/10_Industry_Portfolios_Wout_Div_CSV.zip:
    content: 10 industry portfolios, without dividends
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/10_Industry_Portfolios_Wout_Div_CSV.zip
    begins: 1926-07
    reaches: 2011-12
    panels: [long_run_risks]
  french/12_Industry_Portfolios_CSV.zip:
    content: 12 industry portfolios
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/12_Industry_Portfolios_CSV.zip
    begins: 1926-07
    reaches: 2017-06
    panels: [slow_consumption]
  french/25_Portfolios_5x5_CSV.zip:
    content: 25 portfolios by size and book-to-market
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/25_Portfolios_5x5_CSV.zip
    begins: 1926-07
    reaches: 2017-06
    panels: [slow_consumption]
  french/6_Portfolios_2x3_CSV.zip:
    content: 6 portfolios by size and book-to-market
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/6_Portfolios_2x3_CSV.zip
    begins: 1926-07
    reaches: 2017-06
    panels: [slow_consumption]
  french/F-F_Momentum_Factor_CSV.zip:
    content: Momentum factor
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/F-F_Momentum_Factor_CSV.zip
    begins: 1927-01
    reaches: 2017-06
    panels: [slow_consumption]
  french/F-F_Research_Data_Factors_CSV.zip:
    content: Market, size and value factors, and the 1-month bill
    address: https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/F-F_Research_Data_Factors_CSV.zip
    begins: 1926-07
    reaches: 2018-12
    panels: [dsge_volatility, slow_consumption, habit_bonds]
  frb/feds200628.csv:
    content: Nominal yield curve, Svensson parameters
    address: https://www.federalreserve.gov/data/yield-curve-tables/feds200628.csv
    begins: 1961-06
    reaches: 2017-06
    panels: [slow_consumption, habit_bonds]
  philfed/ROUTPUTQvQd.xlsx:
    content: Real GDP, quarterly vintages
    address: https://www.philadelphiafed.org/-/media/frbp/assets/surveys-and-data/real-time-data/data-files/xlsx/routputqvqd.xlsx
    reaches: 2011-12
    panels: [habit_bonds, habit_bonds/older_data]
  philfed/Greenbook_Output_Gap_Web.xlsx:
    content: The Board staff's real-time output gap
    address: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/greenbook-data/Greenbook_Output_Gap_Web_Previous_Format.xlsx
    other_names: [Greenbook_Output_Gap_Web_Previous_Format.xlsx]
    reaches: 2011-12
    panels: [habit_bonds]
  authors/rapach_tan_Data.txt:
    content: The five observables of Rapach and Tan (2020)
    address: https://raw.githubusercontent.com/econdojo/dsge-sv-affine/ebefe7b12d082b749473a029b492195f9fc47f94/User/Data.txt
    reaches: 2018-12
    panels: [dsge_volatility/authors]
    sha256: a2b34bbb5a9a4c938d6eb0b23d1fdae5e2869712e2150b7b493a1dda6e873915

  # Only the experiments read these. Without them a run takes data/panels/experiments/.
  philfed/RCONNDQvQd.xlsx:
    content: Real consumption of nondurables, quarterly vintages
    address: https://www.philadelphiafed.org/-/media/frbp/assets/surveys-and-data/real-time-data/data-files/xlsx/rconndqvqd.xlsx
    reaches: 2017-06
    panels: [slow_consumption/consumption_2017]
  liuwu/LW_monthly.xlsx:
    content: Zero-coupon yields, monthly
    address: https://sites.google.com/view/jingcynthiawu/yield-data
    reaches: 2017-06
    panels: [slow_consumption/liu_wu_bonds]
  goyal/Data2024.xlsx:
    content: The S&P 500's monthly returns with and without dividends; placed by hand
    address: https://sites.google.com/view/agoyal145
    begins: 1926-01
    reaches: 2011-12
    panels: [long_run_risks/sp500]
  philfed/PQvQd.xlsx:
    content: The price index of GDP, quarterly vintages
    address: https://www.philadelphiafed.org/-/media/frbp/assets/surveys-and-data/real-time-data/data-files/xlsx/pqvqd.xlsx
    reaches: 2011-12
    panels: [habit_bonds/older_data]
  alfred/GDPPOT_2013.csv:
    content: Real potential GDP as of spring 2013; optional
    address: https://alfred.stlouisfed.org/graph/alfredgraph.csv?id=GDPPOT&vintage_date=2013-05-15
    reaches: 2011-12
    panels: []
  fred/GS5.csv:
    content: 5-year constant-maturity yield, monthly; optional
    address: https://fred.stlouisfed.org/graph/fredgraph.csv?id=GS5
    reaches: 1961-06
    panels: []
