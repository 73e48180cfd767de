package org.mortensen.internal.report.plots;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.report.Runs;

class PlanarFamilyTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          vx=sum(j=1:3,vx[j]); vy=sum(j=1:3,vy[j]); px=vx[i]; py=vy[i]  | px py
          y=sin(a[i]); x=cos(a[i]); a=1                                 | x y
          east=u[i]; north=w[i]; u=-east[i]; w=-north[i]                | east north
          X=-X[i]+Y[i]; Y=-Y[i]-X[i]                                    | X Y
          x=vx[i]; y=vy[i]; z=vz[i]; vx=0; vy=0; vz=0                   | x y
          x=y[i]; y=x[mod(i,3)+1]-x[i]                                  | none
          p=q[i]; q=-p[i]                                               | none
          hot=-hot[i]; cold=-cold[i]                                    | none
          x=x[mod(i,3)+1]-x[i]                                          | none
          """)
  void findsThePositions(String rates, String expected) {
    StringBuilder toml = new StringBuilder("format = 1\n[states]\n");
    String family = "";
    for (String rate : rates.split("; ", -1)) {
      String[] sides = rate.split("=", 2);
      family = sides[0];
      toml.append("\"%s[i=1:3]\" = { rate = \"%s\" }\n".formatted(family, sides[1]));
    }
    toml.append(
        "[outputs]\nout = { value = \"%s[1]\" }\n[data]\nfile = \"x.csv\"\n".formatted(family));
    Model model = Runs.problem(toml.toString()).model();
    Optional<PlanarFamily> found =
        PlanarFamily.find(model.variables().states(), model.jacobianPattern());
    assertThat(found.map(pair -> pair.xName() + " " + pair.yName()).orElse("none"))
        .isEqualTo(expected);
    found.ifPresent(
        pair ->
            assertThat(model.variables().states().get(pair.y()[2]))
                .isEqualTo(pair.yName() + "[3]"));
  }
}
