package lexicon

import "testing"

// In these tests "mtu 1500" shows whether a line is taken to be under snmp.

func TestABlockEndsByIndentationABraceOrEnd(t *testing.T) {
	check(t,
		"snmp\n enable\n  mtu <secret>1500\n\n<prose>! Tulip\n mtu <secret>1500\nmtu 1500",
		"system\n snmp\n  mtu <secret>1500\n mtu 1500",
		"snmp {\nmtu <secret>1500;\nclients {\n}\nmtu <secret>1500;\n}\nmtu 1500;",
		"snmp{\nmtu <secret>1500;\n}\nmtu 1500;",
		"snmp { enable; } mtu 1500;",
		"snmp { enable} mtu 1500;",
		"snmp; mtu 1500;",
		"}\nend\nmtu 1500",
		"snmp\n end\n mtu <secret>1500",
		"config snmp\nconfig hosts\nend\nmtu <secret>1500\nend\nmtu 1500",
		"config snmp;\nmtu 1500",
		"config snmp {\n}\nmtu 1500",
		"snmp\n clients {\n }\n mtu <secret>1500",
	)
}

func TestOnlyPunctuationIsShownAfterTheReadingHasStopped(t *testing.T) {
	check(t,
		"password;",
		"password {",
		"password; <prose>## Tulip",
		"password <secret>## Tulip",
		"password <secret>;Tulip",
		"password <secret>{ Tulip }",
		"mtu <unknown>Tulip; password Rose",
	)
}

func TestProseRunsToTheEndOfItsStatement(t *testing.T) {
	check(t,
		"<prose>description Tulip; password Rose {\nmtu 1500",
		"system {\n<prose>description \"Tulip; }\"; password <secret>Rose;\n}",
		"snmp {\n<prose>description Tulip }\nmtu 1500",
		"snmp {\n<prose>description Tulip {\n}\nmtu <secret>1500",
		"snmp {\n<prose>description Tulip { Rose\n}\nmtu 1500",
		"mtu 1500 <prose>! Tulip password Rose",
		"hostname #Tulip <unknown>Rose",
	)
}

func TestACommentIsProseUnlessItLooksLikeAStatementWithASecret(t *testing.T) {
	check(t,
		"<prose>!",
		"  <prose># Tulip",
		"<prose>:",
		"<prose>: Saved",
		"<unknown>:Tulip",
		"<prose>! mtu Tulip",
		"<prose>! Password Tulip",
		"<prose>! old password Tulip",
		"! password <secret>Tulip",
		"! snmp-server <secret>Tulip",
		"! mtu <unknown>Tul1p",
		"# community <secret>Tulip",
		"# community Tulip members 1:1",
		"snmp {\n# mtu <secret>Tul1p\n}",
		"snmp\n # mtu <unknown>Tul1p",
		"system {\n# mtu <unknown>Tul1p\n}",
		"<prose>/* Tulip\n  <prose>Rose\n * password <secret>Lily\n<prose>Iris */\n<unknown>Tulip",
		"<prose>/* Tulip */\n<unknown>Rose",
		"! snmp {\nmtu 1500",
	)
}

func TestNothingIsUnderstoodOfABannerOrALongQuotation(t *testing.T) {
	check(t,
		"banner <secret>motd ^C\n<secret>mtu 1500\n<secret>^C\nmtu 1500",
		"banner login\n<unknown>mtu 1500\n<unknown>EOF\nmtu 1500",
		"banner <secret>motd Tulip\nmtu 1500\n<unknown>T",
		"password <secret>\"Tulip\n<secret>mtu \\\" 1500\n<secret>mtu 1500\"\nmtu 1500",
		"hostname \"Tulip\n<unknown>Rose\"\nmtu 1500",
		"password <secret>\"Tulip\n<secret>mtu 1500\n<secret>\"\nmtu 1500",
		"snmp {\npassword <secret>\"Tulip\n<secret>} Rose\"; }\nmtu 1500",
		"snmp {\npassword <secret>\"Tulip\n<secret>} Rose\";\nmtu <secret>1500",
		"hostname \"Tulip\nmtu 1500",
		"snmp {\npassword <secret>\"Tulip }\nmtu <secret>1500",
	)
}
