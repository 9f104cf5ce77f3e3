# The series that riskmon knows. docs/catalogue.md explains the fields.

# Equity
- id: us.vix
  name: Cboe volatility index
  unit: index
  frequency: daily
  lag_days: 0
  range: [5, 200]
  stale_days: 10
  sources: ["fred:VIXCLS", "yahoo:^VIX", "cboe:VIX"]
- id: us.equity
  name: S&P 500
  unit: index
  frequency: daily
  lag_days: 0
  range: [0.1, 100000]
  stale_days: 10
  sources: ["yahoo:^GSPC", "fred:SP500", "stooq:^SPX"]
- id: ca.equity
  name: S&P/TSX Composite
  unit: index
  frequency: daily
  lag_days: 0
  range: [500, 500000]
  stale_days: 10
  sources: ["yahoo:^GSPTSE", "stooq:^TSX"]

# Government yields
- id: us.bill_1m
  name: US 1-month bill yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: &short_rate [{value: 0.005}, {from: 1959, to: 2007, value: 0.25}, {from: 2017, to: 2019, value: 0.25}, {from: 2023, to: 2025, value: 0.25}]
  ceilings: &low_rates [{from: 2009, to: 2016, value: 3}, {from: 2020, to: 2021, value: 3}]
  stale_days: 10
  sources: ["fred:DGS1MO"]
- id: us.bill_3m
  name: US 3-month bill yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  sources: ["fred:DTB3"]
- id: us.yield_2y
  name: US 2-year Treasury yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.07}, {to: 2007, value: 0.25}]
  ceilings: *low_rates
  stale_days: 10
  sources: ["fred:DGS2", "investing:United States 2-Year Bond Yield"]
- id: us.yield_5y
  name: US 5-year Treasury yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.17}]
  stale_days: 10
  sources: ["fred:DGS5", "investing:United States 5-Year Bond Yield"]
- id: us.yield_10y
  name: US 10-year Treasury yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.2}]
  stale_days: 10
  sources: ["fred:DGS10", "investing:United States 10-Year Bond Yield"]
- id: ca.bill_1m
  name: Canadian 1-month bill yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  sources: ["valet:TB.CDN.30D.MID", "statcan:v39063"]
- id: ca.bill_3m
  name: Canadian 3-month bill yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  sources: ["valet:TB.CDN.90D.MID", "statcan:v39065"]
- id: ca.yield_2y
  name: Canadian 2-year benchmark yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.07}, {to: 2007, value: 0.25}]
  ceilings: *low_rates
  stale_days: 10
  sources: ["valet:BD.CDN.2YR.DQ.YLD", "statcan:v39051", "investing:Canada 2-Year Bond Yield"]
- id: ca.yield_5y
  name: Canadian 5-year benchmark yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.17}]
  stale_days: 10
  sources: ["valet:BD.CDN.5YR.DQ.YLD", "statcan:v39053", "investing:Canada 5-Year Bond Yield"]
- id: ca.yield_10y
  name: Canadian 10-year benchmark yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.2}]
  stale_days: 10
  sources: ["valet:BD.CDN.10YR.DQ.YLD", "statcan:v39055", "investing:Canada 10-Year Bond Yield"]
- id: ca.yield_long
  name: Canadian long-term benchmark yield
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: [{value: 0.2}]
  stale_days: 10
  sources: ["valet:BD.CDN.LONG.DQ.YLD", "statcan:v39056"]

# Money markets
- id: us.fed_funds
  name: Effective federal funds rate
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 30]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  sources: ["fred:DFF"]
- id: us.ted
  name: TED spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-1, 8]
  floors: [{value: 0.05}]
  stale_days: 10
  ended: "2022-01-21"
  sources: ["fred:TEDRATE"]
- id: us.paper_3m
  name: US 3-month financial commercial paper rate
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 20
  sources: ["fred:DCPF3M"]
- id: us.repo
  name: Secured overnight financing rate
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  sources: ["fred:SOFR"]
- id: ca.repo
  name: Canadian overnight repo rate average (CORRA)
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  sources: ["valet:AVG.INTWO"]
- id: ca.libor_3m
  name: 3-month Canadian dollar LIBOR
  unit: percent
  frequency: daily
  lag_days: 1
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 10
  ended: "2013-05-31"
  sources: ["fred:CAD3MTD156N"]

# Credit spreads. US spreads by rating stand in for Canadian ones.
- id: us.spread.baa
  name: Baa yield less the 10-year Treasury
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.2, 15]
  stale_days: 10
  sources: ["fred:BAA10Y"]
- id: us.spread.investment_grade
  name: US investment-grade option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.1, 15]
  stale_days: 10
  sources: ["fred:BAMLC0A0CM"]
- id: us.spread.high_yield
  name: US high-yield option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.5, 50]
  stale_days: 10
  sources: ["fred:BAMLH0A0HYM2"]
- id: us.spread.aaa
  name: US AAA option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.1, 12]
  stale_days: 10
  sources: ["fred:BAMLC0A1CAAA"]
- id: us.spread.aa
  name: US AA option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.1, 12]
  stale_days: 10
  sources: ["fred:BAMLC0A2CAA"]
- id: us.spread.a
  name: US A option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.1, 15]
  stale_days: 10
  sources: ["fred:BAMLC0A3CA"]
- id: us.spread.bbb
  name: US BBB option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.1, 20]
  stale_days: 10
  sources: ["fred:BAMLC0A4CBBB"]
- id: us.spread.bb
  name: US BB option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.5, 35]
  stale_days: 10
  sources: ["fred:BAMLH0A1HYBB"]
- id: us.spread.b
  name: US B option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.5, 50]
  stale_days: 10
  sources: ["fred:BAMLH0A2HYB"]
- id: us.spread.ccc
  name: US CCC and below option-adjusted spread
  unit: percent
  frequency: daily
  lag_days: 1
  range: [0.5, 100]
  stale_days: 10
  sources: ["fred:BAMLH0A3HYC"]

# Currency and commodities
- id: ca.usd
  name: Canadian dollars per US dollar
  unit: ratio
  frequency: daily
  lag_days: 0
  range: [0.5, 3]
  floors: [{value: 0.9}, {from: 1977, to: 2006, value: 1}, {from: 2009, to: 2009, value: 1}, {from: 2014, to: 2025, value: 1}]
  stale_days: 14
  sources: ["fred:DEXCAUS", "valet:FXUSDCAD", "yahoo:CAD=X", "yahoo:USDCAD=X", "stooq:USDCAD", "investing:USD/CAD"]
- id: us.oil
  name: West Texas Intermediate, US dollars a barrel
  unit: price
  frequency: daily
  lag_days: 1
  range: [-100, 1000]
  stale_days: 14
  sources: ["fred:DCOILWTICO"]

# Bank shares
- id: us.bank.jpm
  name: JPMorgan Chase share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:JPM"]
- id: us.bank.bac
  name: Bank of America share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:BAC"]
- id: us.bank.c
  name: Citigroup share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:C"]
- id: us.bank.wfc
  name: Wells Fargo share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:WFC"]
- id: us.bank.gs
  name: Goldman Sachs share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:GS"]
- id: us.bank.ms
  name: Morgan Stanley share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:MS"]
- id: ca.bank.ry
  name: Royal Bank of Canada share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:RY.TO"]
- id: ca.bank.td
  name: Toronto-Dominion Bank share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:TD.TO"]
- id: ca.bank.bns
  name: Bank of Nova Scotia share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:BNS.TO"]
- id: ca.bank.bmo
  name: Bank of Montreal share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:BMO.TO"]
- id: ca.bank.cm
  name: Canadian Imperial Bank of Commerce share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:CM.TO"]
- id: ca.bank.na
  name: National Bank of Canada share price
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:NA.TO"]

# Bond funds. Their prices become NAV events for the fund named.
- id: fund.xbb
  name: XBB.TO, Canadian universe bond ETF
  fund: xbb
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:XBB.TO"]
- id: fund.xsb
  name: XSB.TO, Canadian short-term bond ETF
  fund: xsb
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:XSB.TO"]
- id: fund.zag
  name: ZAG.TO, Canadian aggregate bond ETF
  fund: zag
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:ZAG.TO"]
- id: fund.agg
  name: AGG, US aggregate bond ETF
  fund: agg
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:AGG"]
- id: fund.lqd
  name: LQD, US investment-grade corporate bond ETF
  fund: lqd
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:LQD"]
- id: fund.hyg
  name: HYG, US high-yield corporate bond ETF
  fund: hyg
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:HYG"]
- id: fund.jnk
  name: JNK, US high-yield bond ETF
  fund: jnk
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:JNK"]
- id: fund.pttrx
  name: PTTRX, US total-return bond fund
  fund: pttrx
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:PTTRX"]
- id: fund.vbmfx
  name: VBMFX, US total bond market index fund
  fund: vbmfx
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:VBMFX"]
- id: fund.vfisx
  name: VFISX, US short-term Treasury fund
  fund: vfisx
  unit: price
  frequency: daily
  lag_days: 0
  range: [0.01, 100000]
  stale_days: 10
  sources: ["yahoo:VFISX"]

# US economy
- id: us.output
  name: US industrial production
  unit: index
  frequency: monthly
  lag_days: 17
  range: [1, 1000]
  stale_days: 92
  sources: ["fred:INDPRO"]
- id: us.cpi
  name: US consumer prices
  unit: index
  frequency: monthly
  lag_days: 17
  range: [10, 5000]
  stale_days: 92
  sources: ["fred:CPIAUCSL"]
- id: us.unemployment
  name: US unemployment rate
  unit: percent
  frequency: monthly
  lag_days: 8
  range: [1, 40]
  stale_days: 83
  sources: ["fred:UNRATE"]
- id: us.short_rate
  name: US 3-month bill, monthly mean
  unit: percent
  frequency: monthly
  lag_days: 3
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 78
  sources: ["fred:TB3MS"]
- id: us.long_rate
  name: US 10-year Treasury, monthly mean
  unit: percent
  frequency: monthly
  lag_days: 3
  range: [-3, 25]
  floors: [{value: 0.2}]
  stale_days: 78
  sources: ["fred:GS10"]
- id: us.baa_yield
  name: US Baa corporate yield, monthly mean
  unit: percent
  frequency: monthly
  lag_days: 3
  range: [0.5, 30]
  stale_days: 78
  sources: ["fred:BAA"]
- id: us.house_prices
  name: Case-Shiller US national house prices
  unit: index
  frequency: monthly
  lag_days: 58
  range: [10, 5000]
  stale_days: 133
  sources: ["fred:CSUSHPINSA"]
- id: us.sentiment
  name: University of Michigan consumer sentiment
  unit: index
  frequency: monthly
  lag_days: 30
  range: [10, 200]
  stale_days: 105
  sources: ["fred:UMCSENT", "fred-md:UMCSENTx"]
- id: us.bond_fund_flows
  name: US bond mutual funds, net new cash flow
  unit: usd_millions
  frequency: monthly
  lag_days: 30
  range: [-2000000, 2000000]
  stale_days: 105
  sources: ["ici:Total Bond"]

# US bank loans and delinquency. They stand in for Canadian non-performing loans.
- id: us.loans.business
  name: US commercial and industrial loans
  unit: usd_billions
  frequency: monthly
  lag_days: 14
  range: [1, 100000]
  stale_days: 89
  sources: ["fred:BUSLOANS"]
- id: us.loans.real_estate
  name: US real estate loans
  unit: usd_billions
  frequency: monthly
  lag_days: 14
  range: [1, 100000]
  stale_days: 89
  sources: ["fred:REALLN"]
- id: us.loans.consumer
  name: US consumer loans
  unit: usd_billions
  frequency: monthly
  lag_days: 14
  range: [1, 100000]
  stale_days: 89
  sources: ["fred:CONSUMER"]
- id: us.delinquency.business
  name: US delinquency rate on business loans
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [0.2, 40]
  stale_days: 255
  sources: ["fred:DRBLACBS"]
- id: us.delinquency.commercial_property
  name: US delinquency rate on commercial real estate loans
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [0.2, 40]
  stale_days: 255
  sources: ["fred:DRCRELEXFACBS"]
- id: us.delinquency.mortgages
  name: US delinquency rate on single-family mortgages
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [0.2, 40]
  stale_days: 255
  sources: ["fred:DRSFRMACBS"]
- id: us.delinquency.consumer
  name: US delinquency rate on consumer loans
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [0.2, 40]
  stale_days: 255
  sources: ["fred:DRCLACBS"]
- id: us.delinquency.cards
  name: US delinquency rate on credit cards
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [0.2, 40]
  stale_days: 255
  sources: ["fred:DRCCLACBS"]
- id: us.charge_offs.business
  name: US net charge-off rate on business loans
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [-1, 20]
  stale_days: 255
  sources: ["fred:CORBLACBS"]
- id: us.charge_offs.commercial_property
  name: US net charge-off rate on commercial property loans
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [-1, 20]
  stale_days: 255
  sources: ["fred:CORCREXFACBS"]
- id: us.charge_offs.mortgages
  name: US net charge-off rate on residential mortgages
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [-1, 20]
  stale_days: 255
  sources: ["fred:CORSFRMACBS"]
- id: us.charge_offs.cards
  name: US net charge-off rate on credit cards
  unit: percent
  frequency: quarterly
  lag_days: 55
  range: [0.2, 40]
  stale_days: 255
  sources: ["fred:CORCCACBS"]
- id: us.commercial_prices
  name: US commercial real estate prices
  unit: index
  frequency: quarterly
  lag_days: 72
  range: [1, 10000000]
  stale_days: 270
  sources: ["fred:BOGZ1FL075035503Q"]

# Canadian economy
- id: ca.gdp
  name: Canadian real GDP, annual rate
  unit: cad_millions
  frequency: monthly
  lag_days: 62
  range: [100000, 20000000]
  stale_days: 137
  sources: ["can-md:GDP_new"]
- id: ca.cpi
  name: Canadian consumer prices, not seasonally adjusted
  unit: index
  frequency: monthly
  lag_days: 22
  range: [1, 5000]
  stale_days: 97
  sources: ["can-md:CPI_ALL_CAN", "valet:V41690973"]
- id: ca.unemployment
  name: Canadian unemployment rate
  unit: percent
  frequency: monthly
  lag_days: 10
  range: [1, 40]
  stale_days: 85
  sources: ["can-md:UNEMP_CAN", "statcan:v2062815", "fred:LRUNTTTTCAM156S"]
- id: ca.unemployment_weeks
  name: Mean duration of Canadian unemployment
  unit: weeks
  frequency: monthly
  lag_days: 10
  range: [2, 150]
  stale_days: 85
  sources: ["can-md:UNEMP_DURAvg_CAN_new"]
- id: ca.short_rate
  name: Canadian 3-month bill, monthly
  unit: percent
  frequency: monthly
  lag_days: 3
  range: [-3, 25]
  floors: *short_rate
  ceilings: *low_rates
  stale_days: 78
  sources: ["can-md:TBILL_3M", "valet:V122531"]
- id: ca.long_rate
  name: Canadian bonds over 10 years, monthly
  unit: percent
  frequency: monthly
  lag_days: 3
  range: [-3, 25]
  floors: [{value: 0.2}]
  stale_days: 78
  sources: ["can-md:GOV_AVG_10pY", "valet:V122487"]
- id: ca.mortgage_rate
  name: Canadian 5-year mortgage rate
  unit: percent
  frequency: monthly
  lag_days: 3
  range: [0.3, 30]
  stale_days: 78
  sources: ["can-md:MORTG_5Y"]
- id: ca.house_prices
  name: Canadian new-house prices
  unit: index
  frequency: monthly
  lag_days: 43
  range: [10, 5000]
  stale_days: 118
  sources: ["can-md:NHOUSE_P_CAN"]
- id: ca.credit.household
  name: Canadian household credit
  unit: cad_millions
  frequency: monthly
  lag_days: 50
  range: [10000, 100000000]
  stale_days: 125
  sources: ["can-md:CRED_HOUS"]
- id: ca.credit.business
  name: Canadian business credit
  unit: cad_millions
  frequency: monthly
  lag_days: 50
  range: [10000, 100000000]
  stale_days: 125
  sources: ["can-md:CRED_BUS"]
- id: ca.mortgage_arrears
  name: Canadian mortgages three months or more in arrears
  unit: percent
  frequency: monthly
  lag_days: 75
  range: [0.02, 20]
  stale_days: 150
  sources: ["cba:cba-arrears"]

# Optional inputs of contingent claims analysis. No publisher serves them free: feed them with --series.
- id: ca.bank.ry.market_value
  name: Royal Bank of Canada market value
  unit: cad_billions
  frequency: daily
  lag_days: 0
  range: [0.01, 5000]
  stale_days: 460
- id: ca.bank.ry.liabilities
  name: Royal Bank of Canada book liabilities
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [1, 20000]
  stale_days: 550
- id: ca.bank.ry.book_equity
  name: Royal Bank of Canada book equity
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [0.1, 2000]
  stale_days: 550
- id: ca.bank.ry.cds
  name: Royal Bank of Canada 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.bank.td.market_value
  name: Toronto-Dominion Bank market value
  unit: cad_billions
  frequency: daily
  lag_days: 0
  range: [0.01, 5000]
  stale_days: 460
- id: ca.bank.td.liabilities
  name: Toronto-Dominion Bank book liabilities
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [1, 20000]
  stale_days: 550
- id: ca.bank.td.book_equity
  name: Toronto-Dominion Bank book equity
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [0.1, 2000]
  stale_days: 550
- id: ca.bank.td.cds
  name: Toronto-Dominion Bank 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.bank.bns.market_value
  name: Bank of Nova Scotia market value
  unit: cad_billions
  frequency: daily
  lag_days: 0
  range: [0.01, 5000]
  stale_days: 460
- id: ca.bank.bns.liabilities
  name: Bank of Nova Scotia book liabilities
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [1, 20000]
  stale_days: 550
- id: ca.bank.bns.book_equity
  name: Bank of Nova Scotia book equity
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [0.1, 2000]
  stale_days: 550
- id: ca.bank.bns.cds
  name: Bank of Nova Scotia 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.bank.bmo.market_value
  name: Bank of Montreal market value
  unit: cad_billions
  frequency: daily
  lag_days: 0
  range: [0.01, 5000]
  stale_days: 460
- id: ca.bank.bmo.liabilities
  name: Bank of Montreal book liabilities
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [1, 20000]
  stale_days: 550
- id: ca.bank.bmo.book_equity
  name: Bank of Montreal book equity
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [0.1, 2000]
  stale_days: 550
- id: ca.bank.bmo.cds
  name: Bank of Montreal 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.bank.cm.market_value
  name: Canadian Imperial Bank of Commerce market value
  unit: cad_billions
  frequency: daily
  lag_days: 0
  range: [0.01, 5000]
  stale_days: 460
- id: ca.bank.cm.liabilities
  name: Canadian Imperial Bank of Commerce book liabilities
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [1, 20000]
  stale_days: 550
- id: ca.bank.cm.book_equity
  name: Canadian Imperial Bank of Commerce book equity
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [0.1, 2000]
  stale_days: 550
- id: ca.bank.cm.cds
  name: Canadian Imperial Bank of Commerce 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.bank.na.market_value
  name: National Bank of Canada market value
  unit: cad_billions
  frequency: daily
  lag_days: 0
  range: [0.01, 5000]
  stale_days: 460
- id: ca.bank.na.liabilities
  name: National Bank of Canada book liabilities
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [1, 20000]
  stale_days: 550
- id: ca.bank.na.book_equity
  name: National Bank of Canada book equity
  unit: cad_billions
  frequency: quarterly
  lag_days: 60
  range: [0.1, 2000]
  stale_days: 550
- id: ca.bank.na.cds
  name: National Bank of Canada 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.sovereign.cds
  name: Canadian government 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: ca.corporate.cds
  name: Canadian corporate 5-year CDS index
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: us.sovereign.cds
  name: US government 5-year CDS spread
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10
- id: us.corporate.cds
  name: US corporate 5-year CDS index
  unit: basis_points
  frequency: daily
  lag_days: 0
  range: [1, 10000]
  stale_days: 10

# Stand-ins that FRED carries, for series that it lacks or serves with a short history
- id: us.nasdaq
  name: Nasdaq Composite
  unit: index
  frequency: daily
  lag_days: 0
  range: [10, 500000]
  stale_days: 10
  sources: ["fred:NASDAQCOM", "yahoo:^IXIC"]
- id: us.equity_monthly
  name: US share prices, monthly mean (OECD)
  unit: index
  frequency: monthly
  lag_days: 15
  range: [0.1, 10000]
  stale_days: 120
  sources: ["fred:SPASTT01USM661N"]
- id: ca.equity_monthly
  name: Canadian share prices, monthly mean (OECD)
  unit: index
  frequency: monthly
  lag_days: 15
  range: [0.1, 10000]
  stale_days: 120
  sources: ["fred:SPASTT01CAM661N"]
- id: ca.gdp_quarterly
  name: Canadian real GDP for the quarter (IMF)
  unit: cad_millions
  frequency: quarterly
  lag_days: 75
  range: [10000, 20000000]
  stale_days: 320
  sources: ["fred:NGDPRSAXDCCAQ"]
- id: ca.house_prices_quarterly
  name: Canadian residential property prices (BIS)
  unit: index
  frequency: quarterly
  lag_days: 90
  range: [1, 5000]
  stale_days: 320
  sources: ["fred:QCAN628BIS"]
