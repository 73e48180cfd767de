package org.mortensen;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mortensen.run.Progress;
import org.mortensen.testing.ReferenceTable;

class ArchitectureTest {
  /**
   * A package may use those before it. The empty name is the public API. A subpackage that is not
   * listed counts as its parent.
   */
  private static final List<String> ORDER =
      List.of(
          "run",
          "simd",
          "support.unroll",
          "support.execution",
          "support.files",
          "support.ode",
          "support.linear",
          "model.expression",
          "model",
          "record",
          "record.csv",
          "record.simulation",
          "solver.sample",
          "solver.bdf4",
          "solver.cost",
          "solver.transition",
          "solver.path",
          "solver.mesh",
          "solver.sequential",
          "sampling.backend",
          "sampling.store",
          "sampling",
          "fit",
          "fit.valuefile",
          "observer",
          "problem",
          "problem.observability",
          "estimation.cpu",
          "estimation",
          "estimation.results",
          "");

  private static final String[] NUMERICS = {
    "..support.ode",
    "..support.linear",
    "..internal.model",
    "..solver..",
    "..internal.sampling",
    "..internal.fit",
    "..estimation.cpu",
    "..observer.."
  };

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .importUrl(Progress.class.getProtectionDomain().getCodeSource().getLocation());

  @Test
  void dependenciesPointOneWay() {
    assertThat(LIBRARY.size()).isGreaterThan(100);
    for (JavaClass type : LIBRARY.that(not(simpleName("package-info")))) {
      assertThat(ORDER).contains(layer(type));
      for (Dependency use : type.getDirectDependenciesFromSelf()) {
        if (use.getTargetClass().getPackageName().startsWith("org.mortensen")) {
          assertThat(ORDER.indexOf(layer(use.getTargetClass())))
              .as(use.getDescription())
              .isLessThanOrEqualTo(ORDER.indexOf(layer(type)));
        }
      }
    }
  }

  @Test
  void everyPackageSaysItsJob() {
    for (JavaClass type : LIBRARY) {
      String folder = type.getPackageName().replace('.', '/');
      assertThat(
              ReferenceTable.ROOT.resolve(
                  "java/core/src/main/java/" + folder + "/package-info.java"))
          .exists();
    }
  }

  @Test
  void theNumericsReadNoFiles() {
    noClasses()
        .that()
        .resideInAnyPackage(NUMERICS)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "org.mortensen.internal.support.files..")
        .check(LIBRARY);
  }

  @Test
  void theLibraryPrintsNothingAndNeverExits() {
    GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS.check(LIBRARY);
    noClasses().should().callMethod(System.class, "exit", int.class).check(LIBRARY);
  }

  private static String layer(JavaClass type) {
    String name = type.getPackageName().replaceFirst("^org\\.mortensen\\.?(internal\\.)?", "");
    while (!ORDER.contains(name) && name.contains(".")) {
      name = name.substring(0, name.lastIndexOf('.'));
    }
    return name;
  }
}
