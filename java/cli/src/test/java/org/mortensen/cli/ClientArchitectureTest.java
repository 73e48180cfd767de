package org.mortensen.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.support.execution.Execution;

/** Holds that estimating, sampling and streaming go through the public library. */
class ClientArchitectureTest {
  private static final JavaClasses COMMAND =
      new ClassFileImporter()
          .importUrl(Main.class.getProtectionDomain().getCodeSource().getLocation());

  private static final JavaClasses CLIENTS =
      COMMAND.that(
          assignableTo(LibraryCommand.class)
              .or(belongToAnyOf(SolveOptions.class, ShardOption.class, ClosingLines.class))
              .or(belongToAnyOf(ProgressDisplay.class, Terminal.class, ExitStatus.class))
              .or(resideInAPackage("..cli.python")));

  @Test
  void theCommandsThatSolveAreClients() {
    assertThat(CLIENTS)
        .<Class<?>>extracting(JavaClass::reflect)
        .contains(EstimateCommand.class, ValueCommand.class, SampleCommand.class);
  }

  @Test
  void aClientNeitherNamesNorIsHandedAnInternalType() {
    for (JavaClass client : CLIENTS) {
      Set<JavaClass> used = new HashSet<>();
      client.getDirectDependenciesFromSelf().forEach(use -> used.add(use.getTargetClass()));
      client
          .getMethodCallsFromSelf()
          .forEach(call -> used.add(call.getTarget().getRawReturnType()));
      client.getFieldAccessesFromSelf().forEach(read -> used.add(read.getTarget().getRawType()));
      // The option --method is parsed into the same names for all commands.
      used.removeIf(type -> type.isEquivalentTo(Method.class));
      if (client.isEquivalentTo(LibraryCommand.class)) {
        // It takes the context that the other commands run in, and drops it.
        used.removeIf(type -> type.isEquivalentTo(Execution.class));
      }
      assertThat(used)
          .as("what %s uses", client.getName())
          .noneMatch(type -> type.getPackageName().startsWith("org.mortensen.internal"));
    }
  }
}
