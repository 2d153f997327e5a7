# A call on July's cooling degree days, counted in Fahrenheit. The terms are invented.
# The weather file may be in either unit.
#
#   yieldhedge settle examples/cdd_call_fahrenheit.yaml station.csv --year 2012
name: cdd_call_fahrenheit
index: CDD
unit: F
base: 65
type: call
start: 2027-07-01
end: 2027-07-31
strike: 380
tick: 20
cap: 3000
