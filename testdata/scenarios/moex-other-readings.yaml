moex:
  round_stakes: false
  listing_at_once: true
  buffer_extraordinary: true
  add_candidates: false
  zero_ends_with_flag: false
