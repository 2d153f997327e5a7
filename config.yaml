# The default study, and a template for your own. docs/settings.md lists every setting.
# Only `name` and `sites` are required. Paths are relative to this file.

name: stand-in  # results go to results/<name>

# The paper's data are not public, so these sites use a SYNTHETIC stand-in.
# To use real records, give a file in place of each source:
#     weather: {path: data/bole.xlsx}
#     yields: {path: data/maize.csv, where: {district: Bole}}
sites:
  - name: Bole
    latitude: 9.03
    longitude: -2.48
    weather: {source: stand-in}
    yields: {source: stand-in}
  - name: Tamale
    latitude: 9.43
    longitude: -0.85
    weather: {source: stand-in}
    yields: {source: stand-in}
  - name: Yendi
    latitude: 9.45
    longitude: -0.02
    weather: {source: stand-in}
    yields: {source: stand-in}

seed: 2019
# stages: [hedge]  # runs only these stages and what they need; by default, all

# The paper's periods. Without them, the whole record is used.
temperature: {start: 1992-01-01, end: 2017-08-31}
crop:
  first_year: 2000
  last_year: 2016
  season: {start: 01-01, end: 12-31}  # the whole year, as in the paper
  threshold: mean  # a good year reaches the mean yield; `trend` suits yields that rise

# The farm whose revenue is hedged: the price of a tonne, its hectares, and the most that a hedge
# may cost as a share of revenue. Sites share one pooled design, unless each is given a `zone`.
hedge: {price: 200, area: 1, currency: USD, max_premium: 0.1}

# Without `contracts`, futures and at-the-money options are priced for the next season.
pricing:
  valuation_date: 2017-08-31   # by default, the last fitted day
  rate: 0.05
  lambda: 0                    # the market price of risk; or one for each site, {Bole: 0.05, ...}
  quoted: {cat_future: 1990}   # prices that you were quoted: the report solves each for lambda
  contracts:
    # The paper's prices: futures before and inside their period, options on them, and baskets.
    - {name: cat_future, site: Bole, index: CAT, type: future, start: 2018-06-01, end: 2018-08-31}
    - {name: gdd_future, site: Bole, index: GDD, base: 20, type: future, start: 2018-06-01, end: 2018-08-31}
    - {name: cat_in_period, site: Bole, index: CAT, type: future, start: 2017-08-01, end: 2017-10-31}
    - {name: gdd_in_period, site: Bole, index: GDD, base: 20, type: future, start: 2017-08-01, end: 2017-10-31}
    - {name: cat_call_on_future, site: Bole, index: CAT, type: call_on_future, exercise: 2018-05-31, strike: 1975, start: 2018-06-01, end: 2018-08-31}
    - {name: gdd_call_on_future, site: Bole, index: GDD, base: 20, type: call_on_future, exercise: 2018-05-31, strike: 160, start: 2018-06-01, end: 2018-08-31}
    - {name: basket_cat_future, weights: &north {Bole: 0.5, Tamale: 0.3, Yendi: 0.2}, index: CAT, type: future, start: 2018-06-01, end: 2018-08-31}
    - {name: basket_gdd_future, weights: *north, index: GDD, base: 20, type: future, start: 2018-06-01, end: 2018-08-31}
    # Beyond the paper: puts, caps, and other indices.
    - {name: cat_put, site: Tamale, index: CAT, type: put, strike: 1650, start: 2018-06-01, end: 2018-08-31}
    - {name: basket_heat_call, weights: *north, index: GDD, base: 20, upper: 24, type: call, strike: 70, tick: 5, cap: 250, start: 2018-06-01, end: 2018-08-31}
    - {name: hdd_future, site: Tamale, index: HDD, base: 18, type: future, start: 2018-06-01, end: 2018-08-31}
    - {name: cdd_call, site: Yendi, index: CDD, base: 20, type: call, strike: 65, tick: 10, cap: 300, start: 2018-06-01, end: 2018-08-31}
    - {name: autumn_prim_call, site: Yendi, index: PRIM, type: call, strike: 19.5, tick: 100, start: 2017-09-01, end: 2017-09-30}
    - {name: drought_put, site: Tamale, index: RAIN, type: put, strike: 450, tick: 2, cap: 300, start: 2018-06-01, end: 2018-08-31}
