package io.startrail.it.ops;

import static io.startrail.it.harness.DevTools.BROWSER;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.startrail.it.harness.DevTools;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * A page in Chromium, used as a person does: by mouse and keyboard. Elements go by CSS selector.
 */
public final class Tab {
  public enum Theme {
    DARK,
    LIGHT
  }

  public static final int PHONE_WIDTH = 360;
  public static final int DESKTOP_WIDTH = 1280;

  private static final Map<String, Integer> MODIFIERS = Map.of("Control", 2, "Shift", 8);
  private static final Map<String, Integer> KEY_CODES =
      Map.of("Backspace", 8, "Tab", 9, "Enter", 13, "Escape", 27, "ArrowUp", 38, "ArrowDown", 40);

  private final DevTools chromium;
  private final String target;
  private final String session;
  private final List<String> console = new CopyOnWriteArrayList<>();

  Tab(DevTools chromium, String context) {
    this.chromium = chromium;
    Map<String, ?> blank = Map.of("url", "about:blank", "browserContextId", context);
    target = chromium.call(BROWSER, "Target.createTarget", blank).get("targetId").asText();
    Map<String, ?> attach = Map.of("targetId", target, "flatten", true);
    session = chromium.call(BROWSER, "Target.attachToTarget", attach).get("sessionId").asText();
    chromium.listen(session, this::keepConsoleMessage);
    call("Runtime.enable", Map.of());
    call("Log.enable", Map.of());
    // Every tab then behaves as the one in front.
    call("Emulation.setFocusEmulationEnabled", Map.of("enabled", true));
    width(DESKTOP_WIDTH).theme(Theme.LIGHT);
  }

  /** Waits until the document has loaded, though not for what its script fetches. */
  public Tab go(URI url) {
    // Chromium ends its requests when an interface appears, as one does for each test machine.
    JsonNode result =
        await("the page at " + url)
            .until(
                () -> call("Page.navigate", Map.of("url", url.toString())),
                outcome -> !outcome.path("errorText").asText().contains("NETWORK_CHANGED"));
    assertThat(result.path("errorText").asText()).as("loading %s", url).isEmpty();
    return awaitTrue("document.readyState === 'complete'");
  }

  public Tab width(int pixels) {
    call(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", pixels, "height", 800, "deviceScaleFactor", 1, "mobile", false));
    return this;
  }

  public Tab theme(Theme theme) {
    String scheme = theme.name().toLowerCase(Locale.ROOT);
    call(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    return this;
  }

  /** Minimises the window, so that the page is hidden. */
  public Tab hide() {
    call("Emulation.setFocusEmulationEnabled", Map.of("enabled", false));
    JsonNode window = call("Browser.getWindowForTarget", Map.of()).get("windowId");
    Map<String, ?> minimised = Map.of("windowState", "minimized");
    call("Browser.setWindowBounds", Map.of("windowId", window, "bounds", minimised));
    return awaitTrue("document.hidden");
  }

  /** Waits for the element to be visible, and clicks its middle. */
  public Tab click(String selector) {
    return click(selector, 1);
  }

  /** Two clicks select a word, and three a paragraph. */
  public Tab click(String selector, int clicks) {
    await("a click on " + selector).until(() -> tryClick(selector, clicks));
    return this;
  }

  /**
   * A refresh may move the element after its place was read. A click that then misses it is kept
   * from the page, and this returns false.
   */
  private boolean tryClick(String selector, int clicks) {
    String middle =
        """
        (node => {
          if (!node?.checkVisibility()) return null;
          node.scrollIntoView({ block: "nearest" });
          const box = node.getClientRects()[0];
          return [box.x + box.width / 2, box.y + box.height / 2];
        })(%s)"""
            .formatted(first(selector));
    JsonNode at = await(selector + " is visible").until(() -> eval(middle), JsonNode::isArray);
    eval(
        """
        window.clickGuard = new AbortController();
        for (const type of ["mousedown", "click"]) {
          addEventListener(type, event => {
            if (!clickGuard.missed && event.target.closest(%s)) return;
            clickGuard.missed = true;
            event.preventDefault();
            event.stopImmediatePropagation();
          }, { capture: true, signal: clickGuard.signal });
        }"""
            .formatted(new TextNode(selector)));
    for (String type : List.of("mousePressed", "mouseReleased")) {
      call(
          "Input.dispatchMouseEvent",
          Map.of(
              "type",
              type,
              "x",
              at.get(0),
              "y",
              at.get(1),
              "button",
              "left",
              "clickCount",
              clicks));
    }
    return !eval("window.clickGuard?.abort(), Boolean(window.clickGuard?.missed)").asBoolean();
  }

  /** Replaces what the field holds. */
  public Tab type(String selector, String text) {
    click(selector).press("Control+a").press("Backspace");
    call("Input.insertText", Map.of("text", text));
    return this;
  }

  /** A key by its name or character, as in "Enter", " ", "Shift+Tab" or "Control+c". */
  public Tab press(String keys) {
    String[] parts = keys.split("\\+", 2);
    String key = parts[parts.length - 1];
    int modifiers = parts.length == 1 ? 0 : MODIFIERS.get(parts[0]);
    int code = key.length() == 1 ? Character.toUpperCase(key.charAt(0)) : KEY_CODES.get(key);
    Map<String, Object> event =
        new HashMap<>(Map.of("key", key, "windowsVirtualKeyCode", code, "modifiers", modifiers));
    if (modifiers == 0 && (key.length() == 1 || key.equals("Enter"))) {
      event.put("text", key.length() == 1 ? key : "\r");
    }
    for (String type : List.of("keyDown", "keyUp")) {
      event.put("type", type);
      call("Input.dispatchKeyEvent", event);
    }
    return this;
  }

  /** Presses Tab until such an element has the focus. */
  public Tab tabTo(String selector) {
    String hasFocus = "document.activeElement.matches(%s)".formatted(new TextNode(selector));
    await("Tab reaches " + selector).until(() -> press("Tab").eval(hasFocus).asBoolean());
    return this;
  }

  /** What a person can read in the first such element: nothing, if it is missing or hidden. */
  public String text(String selector) {
    return texts(selector).stream().findFirst().orElse("");
  }

  /** The text of each such element that is visible. A table row has tabs between its cells. */
  public List<String> texts(String selector) {
    List<String> texts = new ArrayList<>();
    eval("[...document.querySelectorAll(%s)].filter(e => e.checkVisibility()).map(e => e.innerText)"
            .formatted(new TextNode(selector)))
        .forEach(text -> texts.add(text.asText()));
    return texts;
  }

  /** Waits until the element's text has all these parts, and gives that text. */
  public String awaitText(String selector, String... parts) {
    await("the text of " + selector)
        .untilAsserted(() -> assertThat(text(selector)).contains(parts));
    return text(selector);
  }

  /** Waits until the JavaScript expression is truthy. */
  public Tab awaitTrue(String expression) {
    await(expression).until(() -> eval("Boolean(" + expression + ")").asBoolean());
    return this;
  }

  public String value(String selector) {
    return eval(first(selector) + ".value").asText();
  }

  /** The element's markup, hidden parts included. */
  public String html(String selector) {
    return eval(first(selector) + ".outerHTML").asText();
  }

  public String title() {
    return eval("document.title").asText();
  }

  public String selection() {
    return eval("getSelection().toString()").asText();
  }

  public boolean scrollsSideways() {
    return eval("document.documentElement.scrollWidth > innerWidth").asBoolean();
  }

  /** The value of a JavaScript expression, or of the promise that it gives. */
  public JsonNode eval(String expression) {
    JsonNode outcome =
        call(
            "Runtime.evaluate",
            Map.of("expression", expression, "returnByValue", true, "awaitPromise", true));
    assertThat(outcome.get("exceptionDetails")).as(expression).isNull();
    return outcome.at("/result/value");
  }

  /** Saves the whole page as a PNG. */
  public Tab screenshot(Path file) throws IOException {
    JsonNode image = call("Page.captureScreenshot", Map.of("captureBeyondViewport", true));
    Files.write(file, Base64.getDecoder().decode(image.get("data").asText()));
    return this;
  }

  public void close() {
    chromium.call(BROWSER, "Target.closeTarget", Map.of("targetId", target));
  }

  void assertQuietConsole() {
    assertThat(console).as("script errors and policy violations").isEmpty();
  }

  private void keepConsoleMessage(JsonNode event) {
    boolean isMessage =
        switch (event.get("method").asText()) {
          case "Runtime.exceptionThrown", "Runtime.consoleAPICalled" -> true;
          case "Log.entryAdded" -> !isToBeExpected(event.at("/params/entry"));
          default -> false;
        };
    if (isMessage) {
      console.add(event.get("params").toString());
    }
  }

  /** Requests may fail, and on plain HTTP from another host Chromium ignores one header. */
  private static boolean isToBeExpected(JsonNode entry) {
    return entry.path("source").asText().equals("network")
        || entry.path("level").asText().equals("verbose")
        || entry
            .path("text")
            .asText()
            .startsWith("The Cross-Origin-Opener-Policy header has been ignored");
  }

  private static String first(String selector) {
    return "document.querySelector(%s)".formatted(new TextNode(selector));
  }

  private JsonNode call(String method, Map<String, ?> parameters) {
    return chromium.call(session, method, parameters);
  }
}
