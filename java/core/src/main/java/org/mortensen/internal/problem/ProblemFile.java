package org.mortensen.internal.problem;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.expression.Declaration;
import org.mortensen.internal.model.expression.Role;
import org.mortensen.internal.model.expression.Scope;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.model.expression.Symbols;
import org.mortensen.internal.problem.Entry.Section;
import org.mortensen.internal.record.csv.DataLayout;
import org.mortensen.internal.support.files.TextFiles;
import org.mortensen.run.BadInputException;

/**
 * Reads a problem file. Each override is a KEY=VALUE with a dotted key of the file. Whatever is
 * wrong with either is a {@link BadInputException}.
 */
public final class ProblemFile {
  private static final int MAX_BYTES = 4 << 20;

  private ProblemFile() {}

  public static ProblemDefinition load(Path file, List<String> overrides) {
    Path folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
    return parse(TextFiles.read(file, MAX_BYTES), folder, file.toString(), overrides);
  }

  /** Reads TOML text, whose paths are relative to {@code folder}. */
  public static ProblemDefinition parse(
      String toml, Path folder, String sourceName, List<String> overrides) {
    if (toml.length() > MAX_BYTES) {
      throw new BadInputException(
          sourceName + ": the problem is larger than the limit of 4 MiB. Use families and sums");
    }
    Section document = TomlReader.document(toml, sourceName);
    Overrides changes = new Overrides(document);
    overrides.forEach(changes::apply);
    Symbols symbols = new Symbols(sourceName);
    Table.Constants constants =
        (text, where) -> symbols.constants(List.of(new Source(where, text)), Scope.SINGLE)[0];
    Table root = new Table(sourceName, "", document, constants);
    checkTopLevel(root);

    ModelTables tables = new ModelTables(root, symbols);
    Model model = tables.model();
    Table data = root.table("data");
    DataLayout layout =
        DataTable.layout(data, root.table("time"), tables.channels(model.variables()));
    TablesByName byName = new TablesByName(symbols);
    ProblemDefinition problem =
        new ProblemDefinition(
            sourceName,
            model,
            MethodSettings.read(root.table("method"), model.variables(), byName),
            layout,
            DataTable.file(data).map(name -> resolve(folder, name, data)),
            root.has("simulation"),
            new SimulationTable(root, sourceName, model, layout, byName));
    refuseUnused(changes.newNames(), symbols);
    symbols.checkUnusedDefinitions();
    return problem;
  }

  private static void checkTopLevel(Table root) {
    String format = root.text("format").orElse("1");
    if (!format.equals("1")) {
      throw root.error(
          "format",
          "this release reads format 1, not "
              + format
              + ". Write format = 1, or use a newer release");
    }
    root.allowOnly(
        "format",
        "parameters",
        "definitions",
        "states",
        "disturbances",
        "inputs",
        "outputs",
        "correlations",
        "data",
        "time",
        "simulation",
        "method");
  }

  private static Path resolve(Path folder, String name, Table data) {
    if (name.chars().anyMatch(Character::isISOControl)) {
      throw data.error("file", "a \\ in double quotes starts an escape. Write / in the path");
    }
    try {
      return folder.resolve(name);
    } catch (InvalidPathException e) {
      throw data.error("file", "this is not a path on this system: " + e.getReason());
    }
  }

  /** A misspelt --set parameters.NAME would otherwise change nothing, and go unnoticed. */
  private static void refuseUnused(Set<String> newNames, Symbols symbols) {
    List<Declaration> all =
        Stream.of(Role.CONSTANT, Role.ESTIMATED, Role.DEFINITION)
            .flatMap(role -> symbols.declared(role).stream())
            .toList();
    List<String> used = all.stream().filter(Declaration::isUsed).map(Declaration::name).toList();
    for (Declaration declaration : all) {
      String name = declaration.name();
      boolean added = newNames.contains(name) || newNames.contains(declaration.source().text());
      if (added && !used.contains(name)) {
        String hint = Spelling.suggest(name, used, "Check its spelling.");
        throw declaration.source().error("the problem does not use '" + name + "'. " + hint);
      }
    }
  }
}
