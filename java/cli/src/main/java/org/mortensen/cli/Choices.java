package org.mortensen.cli;

import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.mortensen.internal.estimation.RunOptions.BackendChoice;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.problem.Method;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option that names an enum constant in lower case, and lists the names to complete. */
abstract class Choices<E extends Enum<E>> implements ITypeConverter<E>, Iterable<String> {
  private final List<E> constants;

  /** The values of {@code --method}. */
  static final class Methods extends Choices<Method> {
    Methods() {
      super(Method.values());
    }
  }

  /** The values of {@code --backend}. */
  static final class Backends extends Choices<BackendChoice> {
    Backends() {
      super(BackendChoice.values());
    }
  }

  private Choices(E[] constants) {
    this.constants = List.of(constants);
  }

  @Override
  public E convert(String word) {
    for (E constant : constants) {
      if (constant.name().equalsIgnoreCase(word)) {
        return constant;
      }
    }
    String choices = "'" + word + "' is none of " + String.join(", ", names()) + ". ";
    throw new TypeConversionException((choices + Spelling.suggest(word, names(), "")).strip());
  }

  @Override
  public Iterator<String> iterator() {
    return names().iterator();
  }

  private List<String> names() {
    return constants.stream().map(constant -> constant.name().toLowerCase(Locale.ROOT)).toList();
  }
}
