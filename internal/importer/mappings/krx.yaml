title: Korea Exchange, foreign holdings by issue
kinds: [foreign, securities]
columns:
  security: [ISU_SRT_CD, 종목코드]
  date: [TRD_DD, 일자]
  name: [ISU_ABBRV, 종목명]
  shares_in_issue: [LIST_SHRS, 상장주식수]
  foreign_shares: [FORN_HD_QTY, 외국인 보유수량]
  held: [FORN_SHR_RT, 외국인 지분율]
  limit_shares: [FORN_ORD_LMT_QTY, 외국인 한도수량]
units:
  held: percent
encoding: cp949
code_digits: 6
set:
  calendar: XKRX
  country: KR
  methodologies: ftse-geis
