# How floatbook types a holder whose category is not stated. The first rule that matches the name decides.
# Before any of them, a holder with the issuer's own name is treasury. With no match, it is private_company.
#
# A rule matches a name that has one of its `names` and none of its `unless`. Width, letter case, spacing,
# punctuation, small katakana and long vowels are ignored, as are footnote marks and a standing proxy (常任代理人).
# A phrase of fewer than eight letters must be whole words, in a script that has spaces. ^ is the start of
# the name, $ its end, and * anything between two phrases.
#
# To add rules, write them in a file like this one and give it to import with --holder-rules. Yours are tried
# first, and one with the name of a rule below replaces it. To type a single holder, use --holders.

- rule: treasury
  category: treasury
  names: [^treasury$, treasury shares, treasury stock, held in treasury, ^own shares, shares in treasury,
    自己株式, 自己名義, ^自社株$, ^自社$, 自社保有, ^自己株$, 自社 自己株, 庫藏股, 库存股, 回购专用证券账户, 자기주식, ^자사주$,
    saham treasuri, eigene aktien, actions autodétenues, autocartera, казначейские акции]

# These come before trust banks and brokers, which run such plans and have their own.
- rule: employee-plan
  category: employee_plan
  names: [employee * share, employee * shares, employee * stock, employee * ownership, employee * shareholding,
    employee * stockholding, employee benefit trust, employees benefit trust, employee trust, employees trust,
    employee * welfare trust, employee * savings plan, staff share, staff shareholding, share incentive plan,
    share plan, share scheme, share option trust, stock option trust, staff provident fund, esop, esot, ebt, 401k,
    従業員持株, 従業員持ち株, 社員持株, 社員持ち株, 職員持株, 行員持株, グループ持株会, 自社株投資会, 従業員 * 投資会, 社員 * 投資会,
    持株会専用信託, 持株会信託, 株式給付信託, 株式付与, 株式交付信託, 役員報酬 * 信託, 信託E口,
    员工持股, 員工持股, 員工福利, 우리사주]
  unless: [^bbh, ^state street, ^northern trust]

- rule: officers-plan
  category: director
  names: [役員持株会, directors shareholding association, officers shareholding association]

# Suppliers and customers buy through these to keep up the relationship.
- rule: business-partners
  category: strategic
  names: [取引先持株, 取引先投資会, 協力会, 協力企業, 共栄会, 協栄会, business partner * shareholding, suppliers * shareholding]

- rule: shareholding-association
  category: employee_plan
  names: [持株会, 持ち株会, 株式投資会, 株式保有会, shareholding association, stockholding association, stock ownership association]
  unless: [持株会社]

# The Tokyo Stock Exchange frees the next three as a general rule: Free-Float Weight, (5) b.
- rule: depository
  category: depository
  names: [securities depository, securities depositary, central depository, depository trust, depositary trust, depository and clearing,
    ^cede and co, ^cds and co, euroclear, clearstream, ^six sis, hkscc, chess depositary, settlement depository,
    ^japan securities depository, 証券保管振替機構, セキュリティーズ デポジトリー, クリアストリーム, ユーロクリア,
    香港中央結算, 香港中央结算, 예탁결제원, расчетный депозитарий]

- rule: receipt-nominee
  category: depository
  names: [depositary receipt, depository receipt, depositary share, depository share, as depositary, as depository,
    depositary bank, dr holders, adr, adrs, gdr, gdrs, nvdr, ^moxley and co, ^nats cumco,
    デポジタリ バンク, デポジタリ レシート, モックスレイ, ナッツ クムコ, 預託証券, 存託憑證]

- rule: securities-finance
  category: depository
  names: [securities finance, 証券金融, 证券金融, 증권금융]

- rule: government-pension
  category: government_pension
  names: [government pension investment, national pension, public employees retirement, state teachers retirement,
    canada pension plan, cpp investment, employees provident fund, social security fund, government employees pension,
    年金積立金管理運用, 公務員共済, 社保基金, 勞工退休基金, 국민연금]

# Norway's fund is registered in the government's name.
- rule: sovereign-fund
  category: sovereign_fund
  names: [government of norway, norges bank, government pension fund global, ^gic, government of singapore, temasek,
    investment authority, kuwait investment office, ^kia fund, ^qatar holding, public investment fund, china investment corporation, korea investment corporation,
    khazanah, mubadala, sovereign wealth, sovereign fund, ノルウェー政府, ガバメント オブ ノルウェー, ジック プライベート]

- rule: state
  category: government
  names: [government of, ^government$, ^the government, ministry, minister of, minister for, ^state of, ^the state of, ^the state$, ^republic of,
    ^the republic of, ^kingdom of, ^commonwealth of, president of india, governor of, secretary of state, hm treasury, state treasury,
    department of the treasury, treasury solicitor, ^city of, ^province of, municipality, prefecture, federal government,
    french state, swedish state, finnish state, norwegian state, danish state, dutch state, belgian state, government investments,
    state government, metropolitan government, municipal government, state property, state owned assets, sasac,
    大臣, 財務省, 政府$, 知事$, ^東京都$, ^北海道$, ^大阪府$, ^京都府$, 県$, 市$, 企業局$, 公社$, 預金保険機構, 日本政策投資銀行,
    财政部, 財政部, 国有资产监督管理, 國家發展基金, 기획재정부, pemerintah, negara republik, министерство, росимущество, ^российская федерация]
  unless: [株式会社 * 市$, 有限会社, 株式会社 * 公社$, ^個人, ^city of * investment, retirement, pension]

# A Japanese company puts cross-held shares in such a trust for its pensions, and keeps their votes.
- rule: retirement-benefit-trust
  category: portfolio
  names: [退職給付信託, 退給口, retirement benefit trust]

# The Tokyo Stock Exchange is seen not to free these, although they hold for others.
- rule: trust-account
  category: nominee
  names: [信託口, 投信口, 信託銀行, マスタートラスト, カストディ銀行, トラスティ サービス, 管理信託, 信託 * 受託者,
    master trust bank, custody bank of japan, japan trustee services, trust and custody services, trust bank, trust and banking,
    trust account, trust a/c]
  unless: [^state street, ^ssbtc, ^northern trust]

# Where a custodian names the one fund for which it holds, the shares are that fund's. They are still
# many investors' shares, managed centrally: Free-Float Weight, (5) b.
- rule: fund-in-custody
  category: portfolio
  flags: [pooled]
  names: [for * fund, for * funds, for * pool, for * portfolio, for * sicav, re * fund, re * funds, re * trust, re * etf, re * partnership,
    a/c * fund, jasdec * fund, ^cep lux * sicav, フォー * ファンド, フォー * ファンズ, リ フィデリティ]
  unless: [client, clients, re * pension funds]

# These hold for a dealer's own book or for a few large clients, and so are not taken to be pooled.
- rule: dealing-account
  category: nominee
  names: [prime brokerage, prime finance, pb, ipb, collateral, gcm, eq co, derivatives, private bank, private banking, segregated, segregation,
    プライム ブローカレッジ, コラテラル, ジーシーエム, デリバティブ, セグリゲー]

# A global custodian's line holds for many clients: Free-Float Weight, (5) b.
- rule: global-custodian
  category: nominee
  flags: [pooled]
  names: [state street, ssbtc, morgan chase, chase manhattan, jp morgan bank, jp morgan se, jpmse, jpmcb, bank of new york, ^bny, ^bnym,
    ^bnymsanv, northern trust, brown brothers, ^bbh, ^bbhc, caceis, ^rbc ist, ^rbc isb, rbc investor services, ^citibank, ^cep lux, ^cbny, ^cbldn,
    bnp paribas * 2s, bnp paribas securities services, hsbc * fund services, hsbc * a/c, jasdec,
    ステート ストリート, ステイト ストリート, モルガン チェース, チェース マンハッタン, モルガン バンク, モルガン エスイー, バンク オブ ニューヨーク,
    ビーエヌワイ, ノーザン トラスト, ビービーエイチ, ブラウン ブラザーズ, ^シティバンク, ^シービー ロンドン, ^シービーエヌワイ,
    ジャスデック]

- rule: omnibus-account
  category: nominee
  flags: [pooled]
  names: [omnibus, treaty account, non treaty, ucits clients, ucits customers, オムニバス, トリーティー]

- rule: nominee
  category: nominee
  names: [nominee, nominees, noms, client, clients, clt, clts, client account, client securities, client assets, customers, customer securities,
    customer account, fbo, custody, custodian, clearance account, margin account,
    ノミニー, クライアント, クライアンツ, カストディアン, 信用取引口, 顧客口, 代理人有限公司, номинальный держатель]

- rule: private-equity
  category: private_equity
  names: [private equity, venture capital, venture partners, venture fund, buyout, ^kkr, ^carlyle, bain capital, warburg pincus,
    投資事業有限責任組合, 投資事業組合, ベンチャー キャピタル, 中小企業投資育成]

- rule: insurer
  category: portfolio
  names: [insurance, assurance, ^mutual life, life company, versicherung, asuransi, seguros,
    生命保険, 生命$, 損害保険, 火災保険, 海上保険, 火災海上, 再保険, 共済農業協同組合連合会, 人壽保險, 人寿保险, 생명보험]

# In Japan a company with such a word in its name is mostly a family's.
- rule: fund
  category: portfolio
  names: [fund, funds, master fund, fonds, portfolio, etf, ucits, sicav, icvc, oeic, ^fcp, unit trust, investment trust, trust plc, pension, pensions,
    pensioenfonds, superannuation, retirement system, asset management, investment management, investment managers, global investors,
    ^blackrock, ^vanguard, ^the vanguard, ^ishares, ^fidelity, reksa dana, dana pensiun,
    ファンド, ファンズ, ポートフォリオ, 投資信託, 投資法人, 年金基金, 证券投资基金]
  unless: [family, 有限会社, 株式会社, client, clients]

# A broker's own line is stock for dealing and lending, or its customers' on margin.
- rule: broker
  category: nominee
  names: [securities, brokers, brokerage, broking, sekuritas, goldman sachs, morgan stanley, merrill lynch, ^nomura international, ^ubs, ^pershing llc, ^pershing div,
    barclays capital, bnp paribas financial markets, bnp paribas arbitrage, citigroup global markets,
    証券, 短資, セキュリティーズ, ゴールドマン サックス, モルガン スタンレー, メリルリンチ, 证券, 증권]
  unless: [証券グループ, 証券ホールディングス, securities group, land securities]

# Nearly every Japanese bank is listed, or belongs to a listed group.
- rule: japanese-bank
  category: public_company
  names: [株式会社 * 銀行, 銀行 株式会社, フィナンシャル グループ]

# A name seldom says whether a company is listed. Classify those that are as public_company.
- rule: company
  category: private_company
  names: [ltd, limited, plc, inc, incorporated, corp, corporation, company, llc, gmbh, ag$, sa$, nv$, bv$, pte, pty, bhd, berhad, ^pt, tbk,
    holding, holdings, bank, 株式会社, 有限会社, 合同会社, 合資会社, 合名会社, 銀行, 金庫, リミテッド, 有限公司, 주식회사, ооо, пао, ао]

- rule: foundation
  category: private_company
  names: [foundation, stiftung, 財団法人, 社団法人, 学校法人, 社会福祉法人, 協同組合]
