package filings

import "github.com/floatbook/floatbook/events"

// A heading is a row of totals in a shareholding pattern. It has parts, or else holders.
type heading struct {
	member string // in the taxonomy, whose spelling is kept
	axis   string // of its named holders, if that is not the member's name
	title  string
	parts  []heading
	// category is that of its holders. If it is empty, each is typed by name.
	category events.Category
	// dispersed says that its unnamed holders are many, small and free. As one line they would pass for a large holder.
	dispersed bool
}

const (
	nonPublic = "SharesHeldByNonPromoterNonPublicShareholders"
	custodian = "CustodianOrDRHolder"
)

func subtotal(member, title string, parts ...heading) heading {
	return heading{member: member, title: title, parts: parts}
}

func block(member, title string, category events.Category) heading {
	return heading{member: member, title: title, category: category}
}

func dispersed(member, title string, category events.Category) heading {
	return heading{member: member, title: title, category: category, dispersed: true}
}

func (h heading) namedUnder(axis string) heading {
	h.axis = axis
	return h
}

// patternHeadings are those of SEBI's circular of 30 June 2022.
var patternHeadings = subtotal("ShareholdingPattern", "All shareholders",
	subtotal("ShareholdingOfPromoterAndPromoterGroup", "Promoters and promoter group",
		subtotal("Indian", "Indian promoters",
			block("IndividualsOrHinduUndividedFamily", "Promoter individuals and families", events.Founder).namedUnder("IndividualsOrHUF"),
			block("CentralGovernmentOrStateGovernmentS", "Promoter governments", events.Founder),
			block("IndianFinancialInstitutionsOrBanks", "Promoter banks and institutions", events.Founder),
			block("OtherIndianShareholders", "Other Indian promoters", events.Founder).namedUnder("OthersIndianShareholders")),
		subtotal("Foreign", "Foreign promoters",
			block("NonResidentIndividualsOrForeignIndividuals", "Foreign promoter individuals", events.Founder),
			block("ForeignGovernment", "Foreign promoter governments", events.Founder),
			block("ForeignInstitutions", "Foreign promoter institutions", events.Founder),
			block("ForeignPortfolioInvestor", "Foreign promoter portfolio investors", events.Founder),
			block("OtherForeignShareholders", "Other foreign promoters", events.Founder))),
	subtotal("PublicShareholding", "Public",
		subtotal("InstitutionsDomestic", "Domestic institutions",
			dispersed("MutualFundsOrUti", "Mutual funds", events.Portfolio),
			dispersed("VentureCapitalFunds", "Venture capital funds", events.PrivateEquity),
			dispersed("AlternativeInvestmentFunds", "Alternative investment funds", events.Portfolio),
			dispersed("Banks", "Banks", events.Portfolio),
			dispersed("InsuranceCompanies", "Insurance companies", events.Portfolio),
			dispersed("ProvidentFundsOrPensionFunds", "Provident and pension funds", events.Portfolio),
			dispersed("AssetReconstructionCompanies", "Asset reconstruction companies", events.Portfolio),
			dispersed("SovereignWealthFundsDomestic", "Domestic sovereign wealth funds", events.SovereignFund),
			dispersed("NBFCsRegisteredWithRbi", "Non-banking financial companies", events.Portfolio),
			dispersed("OtherFinancialInstitutions", "Other financial institutions", events.Portfolio),
			dispersed("OtherInstitutionsDomestic", "Other domestic institutions", events.Portfolio)),
		subtotal("InstitutionsForeign", "Foreign institutions",
			block("ForeignDirectInvestment", "Foreign direct investors", events.Strategic),
			dispersed("ForeignVentureCapitalInvestors", "Foreign venture capital investors", events.PrivateEquity),
			dispersed("SovereignWealthFundsForeign", "Foreign sovereign wealth funds", events.SovereignFund),
			dispersed("InstitutionsForeignPortfolioInvestorCatergoryOne", "Foreign portfolio investors, category I", events.Portfolio).
				namedUnder("InstitutionsForeignPortfolioInvestorOne"),
			dispersed("InstitutionsForeignPortfolioInvestorCatergoryTwo", "Foreign portfolio investors, category II", events.Portfolio).
				namedUnder("InstitutionsForeignPortfolioInvestorTwo"),
			block("OverseasDepositories", "Overseas depositories", events.Depository),
			dispersed("OtherInstitutionsForeign", "Other foreign institutions", events.Portfolio)),
		subtotal("Goverments", "Governments", // the taxonomy's spelling
			block("CentralGovernmentOrPresidentOfIndia", "Central government", events.Government),
			block("StateGovernmentsOrGovernors", "State governments", events.Government),
			block("ShareholdingByCompaniesOrBodiesCorporatewhereCentralOrStateGovernmentIsPromoter", "Companies promoted by government", events.Government)),
		subtotal("NonInstitutions", "Non-institutions",
			block("AssociateCompaniesOrSubsidiaries", "Associates and subsidiaries", events.PublicCompany),
			block("DirectorsAndDirectorsRelatives", "Directors and their relatives", events.Director),
			block("KeyManagerialPersonnel", "Key managerial personnel", events.Director),
			block("RelativesOfPromotersOtherThanPromoterGroup", "Relatives of promoters", events.DirectorFamily),
			block("TrustsWhereAnyPersonBelongingToPromoterAndPromoterGroupIsisTrusteeOrBeneficiaryOrAuthorOfTrust", "Trusts of promoters", events.DirectorFamily),
			block("InvestorEducationAndProtectionFund", "Investor Education and Protection Fund", events.Government),
			dispersed("ResidentIndividualShareholdersHoldingNominalShareCapitalUpToRsTwoLakh", "Small resident individuals", events.Individual),
			dispersed("ResidentIndividualShareholdersHoldingNominalShareCapitalInExcessOfRsTwoLakh", "Large resident individuals", events.Individual),
			dispersed("NonResidentIndians", "Non-resident Indians", events.Individual),
			dispersed("ForeignNationals", "Foreign nationals", events.Individual),
			dispersed("ForeignCompanies", "Foreign companies", ""),
			dispersed("BodiesCorporate", "Bodies corporate", ""),
			dispersed("OtherNonInstitutions", "Other non-institutions", ""))),
	subtotal(nonPublic, "Neither promoters nor public",
		block(custodian, "Shares under depository receipts", events.Depository),
		block("EmployeeBenefitsTrusts", "Employee benefit trusts", events.EmployeePlan)))
