package io.startrail.cli;

import java.io.PrintStream;

/** The demo's numbered steps, each with the facts that it measured. */
final class Narration {
  private final PrintStream out;
  private int steps;

  Narration(PrintStream out) {
    this.out = out;
  }

  void step(String text) {
    out.printf("%n%s. %s%n", ++steps, text);
  }

  void fact(String name, String text) {
    out.printf("     %-9s %s%n", name, text);
  }
}
