package io.startrail.it.ops;

import static io.startrail.it.harness.DevTools.BROWSER;

import io.startrail.it.harness.DevTools;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/**
 * One test's window of the shared Chromium, with storage of its own. Make it first in a test, so
 * that Chromium starts while the nodes do.
 */
public final class Browser {
  private final DevTools chromium = DevTools.shared();
  private final Lab lab;
  private String context;

  public Browser(Lab lab) throws IOException {
    this.lab = lab;
  }

  /** A tab that has loaded the URL. The test fails if the tab's console shows any message. */
  public Tab open(URI url) {
    if (context == null) {
      context =
          chromium
              .call(BROWSER, "Target.createBrowserContext", Map.of())
              .get("browserContextId")
              .asText();
      lab.afterTest(
          () ->
              chromium.call(
                  BROWSER, "Target.disposeBrowserContext", Map.of("browserContextId", context)));
    }
    Tab tab = new Tab(chromium, context);
    lab.afterTest(tab::assertQuietConsole);
    return tab.go(url);
  }

  /** What a paste into another page gives. */
  public String clipboard() {
    Tab other = open(URI.create("data:text/html,%3Ctextarea%3E%3C/textarea%3E"));
    String pasted = other.click("textarea").press("Control+v").value("textarea");
    other.close();
    return pasted;
  }
}
