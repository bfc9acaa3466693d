package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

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
  void everyAnswerHasWordsOfItsOwn() {
    assertThat(Arrays.stream(Findable.values()).map(Enum::name))
        .map(answer -> printed(answer.toLowerCase(Locale.ROOT), null))
        .doesNotHaveDuplicates();
  }
}
