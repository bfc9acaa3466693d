package io.startrail.cache;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.share.Assignment;
import io.startrail.cache.site.share.Summary;
import io.startrail.cache.space.Space;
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
    "peers, admit download serve store space index pins",
    "admit, download serve site announce",
    "download, serve site announce",
    "serve, admit download site",
    "lookup, wants peers serve announce",
    "store, wants peers admit download serve site announce",
    "demand, port wants peers admit download serve store site index pins space",
    "index, port wants peers admit download serve store site pins space",
    "pins, port wants peers admit download serve store site announce space",
    "space, port wants peers admit download serve store site",
    "announce, admit download site pins space",
    "usage, port wants peers admit download serve site announce pins space",
    "site, download admit serve space",
    "upload, wants peers admit download serve announce space",
    "resolve, wants admit download serve announce store index pins space",
    "site.follow, site.hold site.share index pins store announce",
    "site.sign, site.hold site.share index pins announce",
    "site.share, site.follow site.hold index pins store"
  })
  void arrowsGoOneWay(String from, String forbidden) {
    noClasses()
        .that()
        .resideInAPackage("io.startrail.cache." + from + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            Stream.of(forbidden.split(" "))
                .map(name -> "io.startrail.cache." + name + "..")
                .toArray(String[]::new))
        .check(CLASSES);
  }

  @Test
  void holdingASiteKnowsTheOtherTwoPartsOnlyByTheirEvents() {
    noClasses()
        .that()
        .resideInAPackage("..site.hold")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("..site.follow", "..site.share")
                .and(not(belongToAnyOf(Target.class, Assignment.class, Summary.class))))
        .check(CLASSES);
  }

  @Test
  void onlyTheAssemblyKeepsAllOfTheSpace() {
    fields().that().haveRawType(Space.class).should().beDeclaredIn(Assembly.class).check(CLASSES);
  }
}
