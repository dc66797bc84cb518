# Moscow has no rule on suspensions unless it is switched on.
moex:
  suspension_deletes: true
