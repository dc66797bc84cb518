topix:
  annual_report: false
  limit_every_fall: true
  add_candidates: false
  opening_liquidity: false
