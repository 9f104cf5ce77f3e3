package dashboards

// Alarm is the colour of limits, high stress and losses.
const Alarm = "#b42318"

// palette leaves red to Alarm.
var palette = [...]string{
	"#1b5e9b",
	"#e08a1e",
	"#2a9d8f",
	"#8a5fb0",
	"#74b3e0",
	"#8c6d46",
	"#d97aa6",
	"#7d8794",
	"#a9b53c",
	"#24324a",
	"#f0cf5a",
	"#8fd3c0",
	"#c5b3e0",
	"#4f6b2a",
}

// Colours returns the colour of each line of a panel from the lines' styles.
func Colours(styles []Style) []string {
	colours, used := make([]string, len(styles)), 0
	for i, style := range styles {
		switch {
		case style == Limit || style == Shaded:
			colours[i] = Alarm
		case i > 0 && (style == Dashed || style == Lower || style == Upper):
			colours[i] = colours[i-1]
		default:
			colours[i] = palette[used%len(palette)]
			used++
		}
	}
	return colours
}
