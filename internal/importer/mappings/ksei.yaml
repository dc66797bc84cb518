title: KSEI, holders of 1% or more
kinds: [register]
columns:
  security: SHARE_CODE
  name: ISSUER_NAME
  holder: INVESTOR_NAME
  category: INVESTOR_TYPE
  shares: TOTAL_HOLDING_SHARES
  percent: PERCENTAGE
units:
  percent: percent
# KSEI's types do not show who is a director, a listed company or the state.
categories:
  CP: private_company
  ID: individual
  IB: portfolio # a bank may be a custodian or a parent; this restricts it from 30%
  IS: portfolio
  SC: nominee
  MF: portfolio
  PF: portfolio
  FD: private_company
  OT: private_company
set:
  calendar: XIDX
  country: ID
  methodologies: ftse-geis
