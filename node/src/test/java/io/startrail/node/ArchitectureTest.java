package io.startrail.node;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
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
  private static final String NODE = "io.startrail.node.";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.startrail.node");

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.startrail.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @ParameterizedTest(name = "{0} is known only to {1}")
  @CsvSource({
    "transport.tcp, transport..",
    "transport.yamux, transport.yamux transport.upgrade",
    "transport.upgrade, transport.."
  })
  void transportsStayBehindTheirInterfaces(String hidden, String users) {
    classes()
        .that()
        .resideInAPackage(NODE + hidden)
        .should()
        .onlyHaveDependentClassesThat()
        .resideInAnyPackage(
            Stream.of(users.split(" ")).map(name -> NODE + name).toArray(String[]::new))
        .check(CLASSES);
  }

  @Test
  void onlyTransportsKnowOfSockets() {
    noClasses()
        .that()
        .resideOutsideOfPackage(NODE + "transport..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*SocketChannel|java\\.net\\.InetSocketAddress")
        .check(CLASSES);
  }
}
