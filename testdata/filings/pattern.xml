<?xml version="1.0" encoding="UTF-8"?>
<xbrli:xbrl xmlns:xbrli="http://www.xbrl.org/2003/instance" xmlns:xbrldi="http://xbrl.org/2006/xbrldi" xmlns:in-bse-shp="http://www.bseindia.com/xbrl/shp/2022-09-30/in-bse-shp">
<in-bse-shp:Symbol contextRef="OneD">EXAMPLE</in-bse-shp:Symbol>
<in-bse-shp:ISIN contextRef="OneD">INE000X01010</in-bse-shp:ISIN>
<in-bse-shp:NameOfTheCompany contextRef="OneD">Example Mills Limited</in-bse-shp:NameOfTheCompany>
<in-bse-shp:DateOfReport contextRef="OneI">2024-03-31</in-bse-shp:DateOfReport>
<xbrli:context id="IndividualsOrHinduUndividedFamilyI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:IndividualsOrHinduUndividedFamilyMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="IndividualsOrHinduUndividedFamilyI">300000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="IndividualsOrHinduUndividedFamilyI">37.5</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:PledgedOrEncumberedNumberOfShares contextRef="IndividualsOrHinduUndividedFamilyI">50000</in-bse-shp:PledgedOrEncumberedNumberOfShares>
<xbrli:context id="IndianI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:IndianMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="IndianI">300000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="IndianI">37.5</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:PledgedOrEncumberedNumberOfShares contextRef="IndianI">50000</in-bse-shp:PledgedOrEncumberedNumberOfShares>
<xbrli:context id="ShareholdingOfPromoterAndPromoterGroupI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:ShareholdingOfPromoterAndPromoterGroupMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="ShareholdingOfPromoterAndPromoterGroupI">300000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="ShareholdingOfPromoterAndPromoterGroupI">37.5</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:PledgedOrEncumberedNumberOfShares contextRef="ShareholdingOfPromoterAndPromoterGroupI">50000</in-bse-shp:PledgedOrEncumberedNumberOfShares>
<xbrli:context id="MutualFundsOrUtiI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:MutualFundsOrUtiMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="MutualFundsOrUtiI">360000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="MutualFundsOrUtiI">45</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="InstitutionsDomesticI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:InstitutionsDomesticMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="InstitutionsDomesticI">360000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="InstitutionsDomesticI">45</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="DirectorsAndDirectorsRelativesI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:DirectorsAndDirectorsRelativesMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="DirectorsAndDirectorsRelativesI">10000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="DirectorsAndDirectorsRelativesI">1.25</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="BodiesCorporateI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:BodiesCorporateMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="BodiesCorporateI">80000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="BodiesCorporateI">10</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:NumberOfTheLockedInShares contextRef="BodiesCorporateI">30000</in-bse-shp:NumberOfTheLockedInShares>
<xbrli:context id="OtherNonInstitutionsI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:OtherNonInstitutionsMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="OtherNonInstitutionsI">30000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="OtherNonInstitutionsI">3.75</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="NonInstitutionsI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:NonInstitutionsMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="NonInstitutionsI">120000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="NonInstitutionsI">15</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:NumberOfTheLockedInShares contextRef="NonInstitutionsI">30000</in-bse-shp:NumberOfTheLockedInShares>
<xbrli:context id="PublicShareholdingI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:PublicShareholdingMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="PublicShareholdingI">480000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="PublicShareholdingI">60</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:NumberOfTheLockedInShares contextRef="PublicShareholdingI">30000</in-bse-shp:NumberOfTheLockedInShares>
<xbrli:context id="CustodianOrDRHolderI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:CustodianOrDRHolderMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="CustodianOrDRHolderI">200000</in-bse-shp:NumberOfShares>
<xbrli:context id="EmployeeBenefitsTrustsI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:EmployeeBenefitsTrustsMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="EmployeeBenefitsTrustsI">20000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="EmployeeBenefitsTrustsI">2.5</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="SharesHeldByNonPromoterNonPublicShareholdersI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:SharesHeldByNonPromoterNonPublicShareholdersMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="SharesHeldByNonPromoterNonPublicShareholdersI">220000</in-bse-shp:NumberOfShares>
<xbrli:context id="ShareholdingPatternI"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:explicitMember dimension="in-bse-shp:CategoryOfShareholdersAxis">in-bse-shp:ShareholdingPatternMember</xbrldi:explicitMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NumberOfShares contextRef="ShareholdingPatternI">1000000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="ShareholdingPatternI">100</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:NumberOfTheLockedInShares contextRef="ShareholdingPatternI">30000</in-bse-shp:NumberOfTheLockedInShares>
<in-bse-shp:PledgedOrEncumberedNumberOfShares contextRef="ShareholdingPatternI">50000</in-bse-shp:PledgedOrEncumberedNumberOfShares>
<xbrli:context id="DetailsSharesHeldByIndividualsOrHUF001D"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsSharesHeldByIndividualsOrHUFAxis"><in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain>DetailsSharesHeldByIndividualsOrHUF1</in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<xbrli:context id="DetailsSharesHeldByIndividualsOrHUF001I"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsSharesHeldByIndividualsOrHUFAxis"><in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain>DetailsSharesHeldByIndividualsOrHUF1</in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NameOfTheShareholder contextRef="DetailsSharesHeldByIndividualsOrHUF001D">First Promoter</in-bse-shp:NameOfTheShareholder>
<in-bse-shp:NumberOfShares contextRef="DetailsSharesHeldByIndividualsOrHUF001I">240000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="DetailsSharesHeldByIndividualsOrHUF001I">30</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:PledgedOrEncumberedNumberOfShares contextRef="DetailsSharesHeldByIndividualsOrHUF001I">50000</in-bse-shp:PledgedOrEncumberedNumberOfShares>
<xbrli:context id="DetailsSharesHeldByIndividualsOrHUF002D"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsSharesHeldByIndividualsOrHUFAxis"><in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain>DetailsSharesHeldByIndividualsOrHUF2</in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<xbrli:context id="DetailsSharesHeldByIndividualsOrHUF002I"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsSharesHeldByIndividualsOrHUFAxis"><in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain>DetailsSharesHeldByIndividualsOrHUF2</in-bse-shp:DetailsSharesHeldByIndividualsOrHUFDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NameOfTheShareholder contextRef="DetailsSharesHeldByIndividualsOrHUF002D">Second Promoter</in-bse-shp:NameOfTheShareholder>
<in-bse-shp:NumberOfShares contextRef="DetailsSharesHeldByIndividualsOrHUF002I">60000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="DetailsSharesHeldByIndividualsOrHUF002I">7.5</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="DetailsOfSharesHeldByMutualFundsOrUti001D"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsOfSharesHeldByMutualFundsOrUtiAxis"><in-bse-shp:DetailsOfSharesHeldByMutualFundsOrUtiDomain>DetailsOfSharesHeldByMutualFundsOrUti1</in-bse-shp:DetailsOfSharesHeldByMutualFundsOrUtiDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<xbrli:context id="DetailsOfSharesHeldByMutualFundsOrUti001I"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsOfSharesHeldByMutualFundsOrUtiAxis"><in-bse-shp:DetailsOfSharesHeldByMutualFundsOrUtiDomain>DetailsOfSharesHeldByMutualFundsOrUti1</in-bse-shp:DetailsOfSharesHeldByMutualFundsOrUtiDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<in-bse-shp:NameOfTheShareholder contextRef="DetailsOfSharesHeldByMutualFundsOrUti001D">Sample Mutual Fund</in-bse-shp:NameOfTheShareholder>
<in-bse-shp:NumberOfShares contextRef="DetailsOfSharesHeldByMutualFundsOrUti001I">40000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="DetailsOfSharesHeldByMutualFundsOrUti001I">5</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<xbrli:context id="DetailsOfSharesHeldByOtherNonInstitutions001D"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsOfSharesHeldByOtherNonInstitutionsAxis"><in-bse-shp:DetailsOfSharesHeldByOtherNonInstitutionsDomain>DetailsOfSharesHeldByOtherNonInstitutions1</in-bse-shp:DetailsOfSharesHeldByOtherNonInstitutionsDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<xbrli:context id="DetailsOfSharesHeldByOtherNonInstitutions001I"><xbrli:period><xbrli:instant>2024-03-31</xbrli:instant></xbrli:period><xbrli:scenario><xbrldi:typedMember dimension="in-bse-shp:DetailsOfSharesHeldByOtherNonInstitutionsAxis"><in-bse-shp:DetailsOfSharesHeldByOtherNonInstitutionsDomain>DetailsOfSharesHeldByOtherNonInstitutions1</in-bse-shp:DetailsOfSharesHeldByOtherNonInstitutionsDomain></xbrldi:typedMember></xbrli:scenario></xbrli:context>
<in-bse-shp:WhetherACategoryOrMoreThan1PercentageOfShareHolding contextRef="DetailsOfSharesHeldByOtherNonInstitutions001D">Category</in-bse-shp:WhetherACategoryOrMoreThan1PercentageOfShareHolding>
<in-bse-shp:NameOfTheShareholder contextRef="DetailsOfSharesHeldByOtherNonInstitutions001D">Clearing Members</in-bse-shp:NameOfTheShareholder>
<in-bse-shp:NumberOfShares contextRef="DetailsOfSharesHeldByOtherNonInstitutions001I">30000</in-bse-shp:NumberOfShares>
<in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares contextRef="DetailsOfSharesHeldByOtherNonInstitutions001I">3.75</in-bse-shp:ShareholdingAsAPercentageOfTotalNumberOfShares>
<in-bse-shp:PercentageOfBoardApprovedLimits contextRef="OneI">74</in-bse-shp:PercentageOfBoardApprovedLimits>
<in-bse-shp:PercentageOfLimitsUtilized contextRef="OneI">31.5</in-bse-shp:PercentageOfLimitsUtilized>
<in-bse-shp:PercentageOfBoardApprovedLimits contextRef="OneI">74</in-bse-shp:PercentageOfBoardApprovedLimits>
<in-bse-shp:PercentageOfLimitsUtilized contextRef="OneI">28</in-bse-shp:PercentageOfLimitsUtilized>
</xbrli:xbrl>
