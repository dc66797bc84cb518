package ftse

import (
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

type geisParameters struct {
	quarterlyEntryCutOff                 dayRule
	recordMonths, fastEntryDay           count
	lowFloatMultiple                     number
	fastFullMultiple, fastInvestMultiple number
	demutualisationMonths                count
	levelsDay                            dayRule
	chinaAFactor                         number
	screenBanMonths, longNotice          count
	lateSurveillanceStops                reading
	postponementDay, exitNotice          dayRule
	graceMonths, secondYearDays          count
	screens                              *screens.Screens
	ranker                               *ranking.Ranker
}

func (p *parameters) defineGEIS() {
	s := p.set
	p.entryCutOff = s.Day("entry_cut_off", "last weekday -3 months", stated, "GEIS 7.2.1", "The last day whose facts count for an addition at a semi-annual review.")
	p.quarterlyEntryCutOff = s.Day("quarterly_entry_cut_off", "last weekday -2 months", stated, "GEIS 7.6.1", "The same at the other reviews, which add only IPOs.")
	p.additionMonths = s.Months("addition_reviews", "3 9", stated, "GEIS 7.1.1", "The semi-annual reviews.")
	p.minimum = s.Ratio("minimum_float", "5%", stated, "GEIS 6.2 A", "The float must be above this.")
	p.lowFloatMultiple = s.Amount("low_float_multiple", "10", stated, "GEIS 6.2 A, 8.1.1", "A lower float is enough above this many times the region's inclusion level.")
	p.recordMonths = s.Count("trading_record_months", "3", read, "GEIS 8.1.3 B", "Months from an IPO's first trading day to the entry cut-off.")
	p.fastEntryDay = s.Count("fast_entry_day", "5", stated, "GEIS 8.1.3 A", "A fast entrant is added after the close of this trading day.")
	p.fastFullMultiple = s.Amount("fast_entry_full_multiple", "1.5", stated, "GEIS 8.1.1", "The company's full value must be above this many times the mid cap level.")
	p.fastInvestMultiple = s.Amount("fast_entry_investable_multiple", "0.5", stated, "GEIS 8.1.1", "The offer's investable value must be above this many times the mid cap level.")
	p.demutualisationMonths = s.Count("demutualisation_months", "1", stated, "GEIS 8.1.3 D", "Months for which a demutualisation's fast entry is deferred.")
	p.levelsDay = s.Day("fast_entry_levels_day", "last weekday -2 months", stated, "GEIS 8.1.2", "The day to which a review's fast-entry levels are moved with the index.")
}

func (p *parameters) defineEligibility() {
	s := p.set
	p.screens, p.ranker = screens.New(s), ranking.New(s)
	p.chinaAFactor = s.Ratio("china_a_factor", "0", assumed, "GEIS Appendix D",
		"The inclusion factor of China A shares. The text gives the four tranches' months and their total, but not their sizes.").
		From("2019-06-01", "5%").From("2019-09-01", "15%").From("2020-03-01", "17.5%").From("2020-06-01", "25%")
	p.screenBanMonths = s.Count("screen_ban_months", "12", stated, "GEIS 6.4.1, 6.6.1", "Months from a deletion for surveillance or for not trading to the first cut-off at which it can return.")
	p.lateSurveillanceStops = s.Switch("late_surveillance_stops", "true", read, "GEIS 6.4.1", "Surveillance that begins after the cut-off stops the review's addition or change.")
	p.postponementDay = s.Day("postponement_day", "third friday -1 day", stated, "GEIS 6.4.2", "The day on which a segment that postpones a review's changes is looked at.")
	p.longNotice = s.Count("long_notice_days", "5", stated, "GEIS 6.4.2, 6.5.3", "The 5 of T+5, for a postponed change and for an exit before a second year on the SEC's list.")
	p.exitNotice = s.Day("hfcaa_notice", "third friday -28 days", read, "GEIS 6.5.2", "The day at whose end a US listing's exit at a review is announced, to give four weeks' notice.")
	p.graceMonths = s.Count("hfcaa_grace_months", "3", stated, "GEIS 6.5.3", "Months on the SEC's list in which a local listing may be announced.")
	p.secondYearDays = s.Count("hfcaa_second_year_days", "28", stated, "GEIS 6.5.3", "A local listing must trade this many days before the second year is reported.")
}
