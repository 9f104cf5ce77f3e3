package glossary_test

import (
	"regexp"
	"testing"

	"github.com/riskmon/riskmon/services/internal/glossary"
)

func TestOnlyProseIsMarked(t *testing.T) {
	const page = `<title>VIX</title><P title="VIX">S&amp;P 500, &lt;b&gt; and CET1.</P><code>VIX</code>` +
		`<svg><text>GDP</text><path/></svg><script>"<p>VIX"</script><li>ramm.estimation, VIXCLS or ramm: 5 bp</li>`
	const want = `<title>VIX</title><P title="VIX">[S&amp;P 500], &lt;b&gt; and [CET1].</P><code>VIX</code>` +
		`<svg><text>GDP</text><path/></svg><script>"<p>VIX"</script><li>ramm.estimation, VIXCLS or [ramm]: 5 [bp]</li>`
	marks := regexp.MustCompile(`<abbr tabindex="-1" title="[^"<]+">([^<]+)</abbr>`)
	if got := marks.ReplaceAllString(glossary.Mark(page), "[$1]"); got != want {
		t.Errorf("got %s", got)
	}
}
