package io.carpool;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "linalg",
          "moments",
          "transfer",
          "estimate",
          "diagnose",
          "campaign",
          "format",
          "results",
          "client",
          "stream",
          "web",
          "cli");

  private static final JavaClasses PRODUCT = new ClassFileImporter().importPath("target/classes");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "io.carpool." + layer + "..").toArray(String[]::new);
  }

  @Test
  void shouldLetEachPackageUseOnlyThoseBeforeIt() {
    classes()
        .that()
        .resideOutsideOfPackages("io.carpool", "io.carpool.avro")
        .should()
        .resideInAnyPackage(packages(LAYERS))
        .check(PRODUCT);
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(i, i + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(i + 1, LAYERS.size())))
          .check(PRODUCT);
    }
  }

  @Test
  void shouldKeepTheEstimatorFreeOfFilesAndNetworks() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("format"))))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "java.net..", "com.fasterxml..", "io.javalin..")
        .check(PRODUCT);
  }

  @Test
  void shouldKeepKafkaAndAvroInOnePackage() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.carpool.stream..", "io.carpool.avro")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.kafka..", "kafka..", "org.apache.avro..")
        .check(PRODUCT);
  }

  @Test
  void shouldMarkEveryPackageForNullness() {
    assertThat(PRODUCT.getPackage("io.carpool").getSubpackagesInTree())
        .filteredOn(each -> !each.getName().equals("io.carpool.avro"))
        .isNotEmpty()
        .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
  }
}
