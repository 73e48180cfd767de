package org.mortensen;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Pins the public API. A line may be added to public-api.txt, and none may change or go. */
class PublicApiTest {
  private static final Path CORE = Path.of(System.getProperty("mortensen.root"), "java/core/src");

  @Test
  void theSignaturesAreThosePromised() throws Exception {
    assertThat(signatures())
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(CORE.resolve("test/resources/public-api.txt")));
  }

  @Test
  void noSignatureNamesAnInternalOrForeignType() throws Exception {
    for (String signature : signatures()) {
      assertThat(
              signature.replaceAll("java\\.(io|lang|util|nio\\.file)\\.|mortensen\\.(run\\.)?", ""))
          .doesNotContainPattern("\\b[a-z]+\\.[a-z]+\\.");
    }
  }

  static List<String> signatures() throws Exception {
    List<String> lines = new ArrayList<>();
    for (String name : List.of("org.mortensen", "org.mortensen.run")) {
      for (String file : CORE.resolve("main/java/" + name.replace('.', '/')).toFile().list()) {
        if (file.matches("\\w+\\.java")) {
          describe(Class.forName(name + "." + file.replace(".java", "")), lines);
        }
      }
    }
    return lines.stream().map(line -> line.replace("org.mortensen.", "mortensen.")).toList();
  }

  private static void describe(Class<?> type, List<String> lines) {
    if (!visible(type.getModifiers())) {
      return;
    }
    // Later JDKs add "sealed" to this text.
    String parent = type.isInterface() ? "" : " extends " + type.getSuperclass().getName();
    lines.add(type.toGenericString().replace("sealed ", "") + parent);
    Stream.<Executable[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods())
        .flatMap(Stream::of)
        .filter(member -> visible(member.getModifiers()) && !member.isSynthetic())
        .map(Executable::toGenericString)
        .sorted()
        .forEach(lines::add);
    Stream.of(type.getDeclaredFields())
        .filter(field -> visible(field.getModifiers()))
        .map(Field::toGenericString)
        .forEach(lines::add);
    Stream.of(type.getDeclaredClasses()).forEach(nested -> describe(nested, lines));
  }

  private static boolean visible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
