package io.startrail.cache;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.startrail.cache");

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.startrail.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @ParameterizedTest(name = "{0} knows nothing of {1}")
  @CsvSource({
    "turns, run port settings wants peers store",
    "wants, peers admit download serve store",
    "peers, admit download serve store space",
    "admit, download serve site announce",
    "download, serve site announce",
    "serve, admit download site",
    "store, wants peers admit download serve",
    "space, wants peers admit download serve",
    "announce, admit download",
    "site, download"
  })
  void arrowsGoOneWay(String from, String forbidden) {
    noClasses()
        .that()
        .resideInAPackage("io.startrail.cache." + from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            Stream.of(forbidden.split(" "))
                .map(name -> "io.startrail.cache." + name)
                .toArray(String[]::new))
        .check(CLASSES);
  }
}
