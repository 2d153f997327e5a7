# A three-phase drought policy for maize in a savanna with one rainy season. The terms are invented.
#
#   yieldhedge settle examples/drought_policy.yaml station.csv --year 2007
#   yieldhedge audit examples/drought_policy.yaml station.csv --yields maize.csv --out audit
name: drought_policy
type: policy
start: 2027-05-10
end: 2027-10-31
# Day 1 is the day after 25 mm has fallen in three days.
sowing: {rain: 25, window: 3, latest: 2027-07-05, failure_pays: 60}
cap: 150
covers:
  - name: establishment
    days: [1, 30]
    index: SPELL
    variable: rain
    below: 2
    type: call
    steps: [{at: 10, pays: 20}, {at: 14, pays: 45}]
  - name: flowering
    days: [31, 70]
    index: RAIN
    dekad_max: 70
    type: put
    strike: 130
    tick: 0.6
    second: {strike: 90, tick: 1.2}
    exit: 50
    cap: 100
  - name: grain_filling
    days: [71, 105]
    index: RAIN
    daily_min: 2
    daily_max: 45
    type: put
    strike: 150
    tick: 0.5
    cap: 50
