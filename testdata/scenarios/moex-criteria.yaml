moex:
  zero_flagged: true
