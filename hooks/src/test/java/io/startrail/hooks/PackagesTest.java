package io.startrail.hooks;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.startrail.hooks.weave.Weaver;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PackagesTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackagesOf(Hooks.class);

  @Test
  void formNoCycle() {
    slices().matching("io.startrail.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void oneHostsBindingKnowsNothingOfAnother() {
    noClasses()
        .that()
        .resideInAPackage("..hooks.nabu..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..hooks.embedded..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAPackage("..hooks.embedded..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..hooks.nabu..")
        .check(CLASSES);
  }

  /** No other module depends on Byte Buddy, so none has ASM to use. */
  @Test
  void leaveBytecodeToByteBuddy() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("net.bytebuddy.jar.asm..", "org.objectweb.asm..")
        .check(CLASSES);
  }

  @Test
  void theReleasedEntryStillInstallsTheWeaver() {
    List<Object> added = new ArrayList<>();
    InvocationHandler recorder =
        (proxy, method, arguments) -> {
          added.add(arguments[0]);
          return null;
        };

    Hooks.install(fake(Instrumentation.class, recorder), fake(NodeListener.class, recorder));

    assertThat(added).singleElement().isInstanceOf(Weaver.class);
  }

  private static <T> T fake(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
