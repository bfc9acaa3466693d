package io.startrail.testbed.report;

import java.util.List;

/** A drawing that is the same inline in the page and as a file of its own. */
record Chart(String name, String title, String subtitle, int height, Markup drawing) {
  static final int WIDTH = 560;
  static final int MARGIN = 20;
  static final int TOP = 68;

  private static final List<String> NAMED_COLOURS = List.of("plain", "thesis", "startrail");
  private static final int OTHER_COLOURS = 7;

  /** The style class that colours an arm, given its position among the arms. */
  static String colour(String arm, int position) {
    return NAMED_COLOURS.contains(arm) ? arm : "arm" + position % OTHER_COLOURS;
  }

  Markup inline() {
    return open().add(body());
  }

  String standAlone() {
    return open().addStyle("chart.css").add(body()).toString();
  }

  private Markup open() {
    return new Markup()
        .add(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"chart\" role=\"img\""
                + " width=\"%1$s\" height=\"%2$s\" viewBox=\"0 0 %1$s %2$s\">",
            WIDTH, height)
        .add("<title>%s. %s</title>", title, subtitle);
  }

  private Markup body() {
    return new Markup()
        .add(
            "<rect class=\"card\" x=\".5\" y=\".5\" width=\"%s\" height=\"%s\" rx=\"10\"/>",
            WIDTH - 1, height - 1)
        .add("<text class=\"title\" x=\"%s\" y=\"31\">%s</text>", MARGIN, title)
        .add("<text class=\"soft\" x=\"%s\" y=\"50\">%s</text>", MARGIN, subtitle)
        .add(drawing)
        .add("</svg>");
  }
}
