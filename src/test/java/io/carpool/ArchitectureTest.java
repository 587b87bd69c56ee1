package io.carpool;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.carpool.campaign.Analysis;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Footprint;
import io.carpool.campaign.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

  /**
   * These released classes use their own package's subpackages, which in turn use its plain values,
   * such as Run. They cannot move, so they count as a package of their own above those.
   */
  private static final List<Class<?>> ABOVE_THEIR_SUBPACKAGES =
      List.of(Campaign.class, Analysis.class, Results.class, Footprint.class);

  @Test
  void shouldHaveNoCycleBetweenPackages() {
    SliceAssignment byPackage =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            String outermost = type.getName().split("\\$", -1)[0];
            boolean above =
                ABOVE_THEIR_SUBPACKAGES.stream().anyMatch(each -> each.getName().equals(outermost));
            return outermost.startsWith("io.carpool.")
                ? SliceIdentifier.of(type.getPackageName() + (above ? ", entry points" : ""))
                : SliceIdentifier.ignore();
          }

          @Override
          public String getDescription() {
            return "packages";
          }
        };
    slices().assignedFrom(byPackage).should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void shouldKeepPackagesSmall() {
    assertThat(ownTypes().collect(groupingBy(JavaClass::getPackageName, counting())))
        .allSatisfy((name, files) -> assertThat(files).as(name).isLessThanOrEqualTo(25));
  }

  @Test
  void shouldUseNoSimpleNameTwice() {
    assertThat(
            ownTypes().map(JavaClass::getSimpleName).filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void shouldListEachPublicTypeForUsersOrMarkItInternal() throws IOException {
    String page = Files.readString(Path.of("docs/library.md"));
    List<String> listed =
        Pattern.compile("(?m)^\\| `(io\\.carpool\\.[\\w.]+)` \\|")
            .matcher(page)
            .results()
            .map(found -> found.group(1))
            .toList();
    assertThat(
            ownTypes()
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(
                    type ->
                        !type.isAnnotatedWith(Internal.class)
                            && !type.isEquivalentTo(Internal.class))
                .map(JavaClass::getName))
        .containsExactlyInAnyOrderElementsOf(listed);
  }

  /** One for each source file that is written by hand. */
  private static Stream<JavaClass> ownTypes() {
    return PRODUCT.stream()
        .filter(type -> !type.getName().contains("$"))
        .filter(type -> !type.getPackageName().equals("io.carpool.avro"));
  }
}
