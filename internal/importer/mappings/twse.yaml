title: Taiwan Stock Exchange, foreign holdings (MI_QFIIS)
kinds: [foreign, securities]
columns:
  security: [證券代號, Security Code]
  name: 證券名稱
  isin: 國際證券編碼
  shares_in_issue: 發行股數
  foreign_shares: [全體外資及陸資持有股數, 全體外資持有股數]
  held: [全體外資及陸資持股比率, 全體外資持股比率]
  limit: [外資及陸資共用法令投資上限比率, 法令投資上限比率]
units:
  held: percent
  limit: percent
encoding: big5
code_digits: 4
# Exchange-traded funds, real estate trusts and exchange-traded notes.
not_shares: ["00", "01", "02"]
set:
  calendar: XTAI
  country: TW
  methodologies: ftse-geis
