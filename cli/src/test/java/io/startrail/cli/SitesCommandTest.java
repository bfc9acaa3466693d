package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.report.Findable;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class SitesCommandTest {
  private static String printed(String findable, String lookedUp) {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    report.putArray("sites").addObject().put("findable", findable).put("lookedUp", lookedUp);
    StringWriter out = new StringWriter();
    new SitesCommand().print(report, new PrintWriter(out, true));
    return out.toString();
  }

  @Test
  void saysWhoCanFindASiteAndSinceWhen() {
    assertThat(printed("lan_only", "2030-01-01T00:00:00Z"))
        .contains("Findable  only on the LAN (looked up 2030-01-01T00:00:00Z)");
    assertThat(printed("unknown", null)).contains("Findable  not known").doesNotContain("looked");
  }

  @Test
  void hundredsOfPinsTakeAFewLinesAndOneWithAProblemIsAmongThem() {
    ObjectNode report = Json.object();
    ArrayNode sites = report.putArray("sites");
    ObjectNode own = sites.addObject().put("name", "/ipns/k51").put("label", "blog");
    own.putArray("sources").add("deployed");
    own.putArray("tokens").add("ci");
    for (int i = 0; i < 500; i++) {
      sites.addObject().put("name", "/ipfs/pin" + i).putArray("sources").add("pinned");
    }
    ((ObjectNode) sites.get(400)).putArray("problems").add("damaged");
    StringWriter out = new StringWriter();
    new SitesCommand().print(report, new PrintWriter(out, true));

    assertThat(out.toString())
        .contains("blog (/ipns/k51)", "deployed by token ci", "490 more pins", "pin399: damaged");
    assertThat(out.toString().lines()).hasSizeLessThan(25);
  }

  @Test
  void everyAnswerHasWordsOfItsOwn() {
    assertThat(Arrays.stream(Findable.values()).map(Enum::name))
        .map(answer -> printed(answer.toLowerCase(Locale.ROOT), null))
        .doesNotHaveDuplicates();
  }
}
