# One contract for a zone of eight invented maize farms. All of its data are SYNTHETIC.
# To use it for your own zone, give files in place of each `{source: synthetic}`.
name: zone
sites:
  - {name: Farm A, latitude: 12.60, longitude: -2.30, weather: &made-up {source: synthetic}, yields: *made-up}
  - {name: Farm B, latitude: 12.75, longitude: -1.55, weather: *made-up, yields: *made-up}
  - {name: Farm C, latitude: 12.55, longitude: -0.85, weather: *made-up, yields: *made-up}
  - {name: Farm D, latitude: 12.05, longitude: -2.05, weather: *made-up, yields: *made-up}
  - {name: Farm E, latitude: 12.15, longitude: -1.25, weather: *made-up, yields: *made-up}
  - {name: Farm F, latitude: 11.65, longitude: -1.65, weather: *made-up, yields: *made-up}
  - {name: Farm G, latitude: 11.75, longitude: -0.75, weather: *made-up, yields: *made-up}
  # A farm with no record of harvests borrows the zone's design.
  - {name: Farm H, latitude: 11.55, longitude: -2.45, weather: *made-up}

crop:
  season: {start: 06-01, end: 10-31}
  threshold: trend
hedge: {price: 200, area: 1, currency: USD, max_premium: 0.1}

pricing:
  contracts:
    # A drought policy with invented terms. It is priced, and audited against the farm's harvests.
    - name: drought_policy
      site: Farm A
      type: policy
      start: 2024-06-01
      end: 2024-11-15
      sowing: {rain: 25, window: 3, latest: 2024-07-15}
      cap: 250
      covers:
        - {name: growth, days: [1, 45], index: RAIN, type: put, strike: 130, tick: 1, cap: 80}
        - {name: flowering, days: [46, 70], index: RAIN, type: put, strike: 110, tick: 2.5, cap: 200}
        - {name: grain filling, days: [71, 110], index: SPELL, variable: rain, below: 2.5, type: call, strike: 14, tick: 5, cap: 60}
