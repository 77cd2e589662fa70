package org.tapeloop.tools.exercise;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Scenario;
import org.tapeloop.lab.exercise.Verdict;

/** The terminal's summary, printed as the scenarios end, and its JSON counterpart. */
final class TextReport {
    private record Listed(String name, String title, String rule, String source) {}

    private record Outcome(
            String scenario,
            String title,
            Verdict verdict,
            String reason,
            @Nullable Double recoverySeconds,
            String rule,
            String source,
            String topology,
            List<String> faults,
            List<Result.Check> steps) {}

    private record Summary(
            String host, boolean simulated, boolean succeeded, Map<String, Integer> totals, List<Outcome> results) {}

    private final PrintWriter out;
    private final String row;

    TextReport(PrintWriter out, List<Selection.Item> items) {
        this.out = out;
        row = "%-14s  %-" + nameWidth(items.stream().map(Selection.Item::scenario)) + "s  %9s  %s";
    }

    private static int nameWidth(Stream<Scenario> scenarios) {
        return scenarios.mapToInt(scenario -> scenario.name().length()).reduce("SCENARIO".length(), Math::max);
    }

    static void list(List<Scenario> scenarios, boolean json, PrintWriter out) {
        if (json) {
            List<Listed> listed = scenarios.stream()
                    .map(each -> new Listed(each.name(), each.title(), each.rule(), each.source()))
                    .toList();
            out.print(Json.write(Map.of("scenarios", listed)));
        } else {
            String line = "%-" + nameWidth(scenarios.stream()) + "s  %s%n";
            scenarios.forEach(each -> out.printf(line, each.name(), each.title()));
        }
    }

    void printLatest(Run run) {
        if (run.results().size() == 1) {
            out.println(run.subject());
            out.println();
            out.println(row.formatted("VERDICT", "SCENARIO", "RECOVERY", "RULE APPLIED, OR WHY NOT PASSED"));
        }
        Result result = run.results().get(run.results().size() - 1);
        String verdict =
                result.verdict() == Verdict.FAIL ? "FAIL" : result.verdict().toString();
        String detail = result.verdict() == Verdict.PASS ? result.source() : result.reason();
        out.println(row.formatted(verdict, result.scenario(), Run.recovery(result), detail)
                .stripTrailing());
        if (result.verdict() == Verdict.FAIL && !Run.ruleOf(result).isEmpty()) {
            out.println(row.formatted("", "", "", "Rule: " + Run.ruleOf(result)));
        }
        out.flush();
    }

    void printTotals(Run run) {
        out.println();
        out.println(Stream.of(Verdict.values())
                .map(verdict -> run.with(verdict).size() + " " + verdict)
                .collect(Collectors.joining(", ")));
    }

    static String json(Run run) {
        Map<String, Integer> totals = new LinkedHashMap<>();
        for (Verdict verdict : Verdict.values()) {
            totals.put(
                    verdict.name().toLowerCase(Locale.ROOT), run.with(verdict).size());
        }
        List<Outcome> outcomes = run.results().stream()
                .map(each -> new Outcome(
                        each.scenario(),
                        each.title(),
                        each.verdict(),
                        each.reason(),
                        each.recoverySeconds(),
                        each.rule(),
                        each.source(),
                        each.topology(),
                        each.faults(),
                        each.steps()))
                .toList();
        return Json.write(new Summary(run.results().get(0).host(), run.simulated(), run.succeeded(), totals, outcomes));
    }
}
