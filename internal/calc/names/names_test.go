package names

import "testing"

func TestSpellingsOfOneNameShareAKey(t *testing.T) {
	for _, pair := range [][2]string{
		{"Example Nominees, Ltd.", "ＥＸＡＭＰＬＥ　ＮＯＭＩＮＥＥＳ　ＬＴＤ"},
		{"ﾓﾙｶﾞﾝ･ｽﾀﾝﾚｰ", "モルガン スタンレー"},
		{"㈱みずほ銀行", "（株） みずほ銀行"},
		{"ΟΜΙΛΟΣ", "Ομιλος"},
		{"Account 505 001", "account505001"},
	} {
		if a, b := KeyOf(pair[0]), KeyOf(pair[1]); a != b {
			t.Errorf("%q gives %q, but %q gives %q", pair[0], a, pair[1], b)
		}
	}
}

func TestOtherNamesStayApart(t *testing.T) {
	for _, pair := range [][2]string{{"Fund 1-12", "Fund 11-2"}, {"Fund I", "Fund II"}, {"?", "-"}, {"कमल", "कमला"}, {"ハナ", "バナ"}} {
		if KeyOf(pair[0]) == KeyOf(pair[1]) {
			t.Errorf("%q and %q have one key", pair[0], pair[1])
		}
	}
}
