package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Keeps the links to and within the manual working when a page or a heading is renamed. */
class ManualLinksTest {
  private static final Path ROOT = Path.of(System.getProperty("startrail.root"));
  private static final Pattern RELATIVE_LINK = Pattern.compile("]\\((?!\\w+:)([^)\\s]+)\\)");
  private static final Pattern PAGE_IN_SOURCE = Pattern.compile("(docs/[\\w-]+\\.md(#[\\w-]+)?)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");
  private static final Pattern SOURCE_FILE = Pattern.compile(".*\\.(java|js|html|go|service)");

  @Test
  void everyLinkInTheManualLeadsSomewhere() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : manual()) {
      broken.addAll(brokenLinks(page));
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    List<String> links = find(RELATIVE_LINK, ROOT.resolve("README.md"));

    assertThat(list(ROOT.resolve("docs")))
        .isNotEmpty()
        .allSatisfy(file -> assertThat(links).contains("docs/" + file.getFileName()));
  }

  @Test
  void everyPageThatTheSourceNamesExists() throws IOException {
    List<String> named = new ArrayList<>();
    for (Path file : sources()) {
      named.addAll(find(PAGE_IN_SOURCE, file));
    }
    assertThat(named).isNotEmpty();
    for (String link : named) {
      assertThat(leadsSomewhere(ROOT.resolve("README.md"), link)).as(link).isTrue();
    }
  }

  @Test
  void aMissingPageOrHeadingIsFound(@TempDir Path directory) throws IOException {
    Path page = directory.resolve("a.md");
    Files.writeString(
        page,
        """
        ## A site's `name`
        [1](#a-sites-name) [2](a.md#gone) [3](b.md) [4](https://example.org/c.md)
        """);

    assertThat(brokenLinks(page)).containsExactly("a.md: a.md#gone", "a.md: b.md");
  }

  private static List<String> brokenLinks(Path page) throws IOException {
    List<String> broken = new ArrayList<>();
    for (String link : find(RELATIVE_LINK, page)) {
      if (!leadsSomewhere(page, link)) {
        broken.add(page.getFileName() + ": " + link);
      }
    }
    return broken;
  }

  private static boolean leadsSomewhere(Path from, String link) throws IOException {
    String[] parts = link.split("#", 2);
    Path target = parts[0].isEmpty() ? from : from.resolveSibling(parts[0]);
    if (!Files.exists(target)) {
      return false;
    }
    return parts.length == 1
        || find(HEADING, target).stream().anyMatch(heading -> anchor(heading).equals(parts[1]));
  }

  /** As GitHub makes it. */
  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-');
  }

  private static List<Path> manual() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(ROOT.resolve("README.md")));
    list(ROOT.resolve("docs")).stream()
        .filter(file -> file.toString().endsWith(".md"))
        .forEach(pages::add);
    return pages;
  }

  private static List<Path> sources() throws IOException {
    List<Path> trees = new ArrayList<>(List.of(ROOT.resolve("testbed/kubo/wide")));
    list(ROOT).stream().map(dir -> dir.resolve("src")).filter(Files::exists).forEach(trees::add);
    List<Path> files = new ArrayList<>();
    for (Path tree : trees) {
      try (Stream<Path> all = Files.walk(tree)) {
        all.filter(file -> SOURCE_FILE.matcher(file.toString()).matches()).forEach(files::add);
      }
    }
    return files;
  }

  private static List<Path> list(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.toList();
    }
  }

  private static List<String> find(Pattern pattern, Path file) throws IOException {
    return pattern.matcher(Files.readString(file)).results().map(found -> found.group(1)).toList();
  }
}
