# Cover against heat while maize flowers. The terms are invented.
#
#   yieldhedge settle examples/heat_cover.yaml station.csv --year 2012
name: heat_cover
index: HEAT
base: 29  # °C; only the hours above it count
type: call
start: 2027-06-20
end: 2027-08-10
strike: 30
tick: 6
exit: 80
cap: 400
