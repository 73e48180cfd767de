package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Scope;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Symbols;
import org.mortensen.internal.problem.Entry.Section;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.csv.DataLayout;

/**
 * The keys of {@code [data]} that overrides set, before there is a problem file to apply them to.
 *
 * @param layout what they say, with no outputs and no inputs
 * @param values by key, each a String, a Double or a List of those
 * @param others the overrides of other tables
 */
public record DataOverrides(DataLayout layout, Map<String, Object> values, List<String> others) {
  public static DataOverrides of(List<String> overrides) {
    Section document = new Section();
    Overrides changes = new Overrides(document);
    List<String> others = new ArrayList<>();
    for (String override : overrides) {
      if (override.matches("(?s)\\s*data\\s*[.=].*")) {
        changes.apply(override);
      } else {
        others.add(override);
      }
    }
    Symbols symbols = new Symbols("--set");
    Table.Constants constants =
        (text, where) -> symbols.constants(List.of(new Source(where, text)), Scope.SINGLE)[0];
    Table root = new Table("--set", "", document, constants);
    Table time = new Table("--set", "time", new Section(), constants);
    DataLayout layout =
        DataTable.layout(root.table("data"), time, new Channels(List.of(), List.of()));
    Map<String, Object> values = new LinkedHashMap<>();
    Entry data = document.entries().get("data");
    if (data != null && data.value() instanceof Section keys) {
      keys.entries().forEach((key, entry) -> values.put(key, entry.value()));
    }
    return new DataOverrides(layout, values, others);
  }
}
