ftse-geis:
  headroom_step:
    - {from: 2024-06-01, value: 5%}
ftse-uk.notice_days: 5
