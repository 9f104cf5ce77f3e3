package grafana

import (
	"bytes"

	"github.com/grafana-tools/sdk"

	"github.com/riskmon/riskmon/dashboards"
)

// chosenBank stands for the variable bank among the literals of the SQL.
const chosenBank = "chosen-bank"

// namesOfBanks gives the newest name of each bank of the timeline.
const namesOfBanks = "SELECT entity, name FROM names WHERE " + dashboards.InTimeline

// allBoards adds the two boards of US banks to the rest.
func allBoards() []*dashboards.Board {
	var all []*dashboards.Board
	for i := range dashboards.Boards() {
		all = append(all, &dashboards.Boards()[i])
	}
	return append(all, dashboards.USBanks(), new(dashboards.USBank(chosenBank)))
}

// withChosenBank puts the variable into a dashboard's JSON.
func withChosenBank(text []byte) []byte {
	return bytes.ReplaceAll(text, []byte("'"+chosenBank+"'"), []byte("${bank:sqlstring}"))
}

// bankVariables returns the variables that the boards of US banks add to the usual ones.
func bankVariables(board *dashboards.Board) []sdk.TemplateVar {
	switch board.ID {
	case dashboards.USBanksBoard:
		return []sdk.TemplateVar{{
			Name: "find", Label: "Find a bank", Type: "textbox", Query: "", Refresh: sdk.BoolInt{Value: new(int64)},
			Options: []sdk.Option{}, Current: current(""),
		}}
	case dashboards.USBankBoard:
		// The plugin takes a first column as the value, and a second as its text.
		bank := queried("bank", "SELECT entity, concat(name, ' (', entity, ')') FROM ("+namesOfBanks+
			") WHERE startsWith(entity, 'fdic_') ORDER BY name", onLoad)
		bank.Label, bank.Hide = "Bank", sdk.TemplatingHideNone
		return []sdk.TemplateVar{bank}
	}
	return nil
}

// watchListSQL adds the banks' names to the panel's query, and keeps those that the reader looks for.
func watchListSQL(p *dashboards.Panel) string {
	return "SELECT if(named.name = '', listed.Name, named.name) AS Bank, listed.Name AS Id, listed.* EXCEPT (Name)\n" +
		"FROM (" + p.Queries()[0] + ") AS listed\n" +
		"LEFT JOIN (" + namesOfBanks + ") AS named ON named.entity = listed.Name\n" +
		"WHERE positionCaseInsensitiveUTF8(concat(Bank, ' ', Id), ${find:sqlstring}) > 0\nORDER BY 3 DESC, Id"
}

// withNames makes each bank's name in the watch list a link to its board. Grafana sorts by any column.
func withNames(converted *sdk.Panel, p *dashboards.Panel) *sdk.Panel {
	if p.ID != dashboards.WatchListPanel {
		return converted
	}
	content := *converted.CustomPanel
	content["targets"] = []object{target("A", watchListSQL(p), tableFormat)}
	open := object{
		"title": "Why it stands here",
		"url": "/d/" + uid(&dashboards.Board{ID: dashboards.USBankBoard}) +
			"?${__url_time_range}&${timeline:queryparam}&var-bank=${__data.fields.Id}",
	}
	content["fieldConfig"].(object)["overrides"] = append(overrides(p), object{
		"matcher":    object{"id": "byName", "options": "Bank"},
		"properties": []object{property("links", []object{open}), property("custom.minWidth", 320)},
	})
	return converted
}
