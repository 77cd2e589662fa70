package org.tapeloop.tools.library;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.tapeloop.appliance.api.LibraryStatus;
import org.tapeloop.appliance.state.Rebuild;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.text.Choices;

/** A library's status for a person to read. */
final class StatusText {
    private StatusText() {}

    static String of(LibraryStatus status, boolean all) {
        List<String> lines = new ArrayList<>(
                List.of(heading(status), settings(status), ways("Door", status.doors()), ways("CAP", status.caps())));
        if (!status.buttons().isEmpty()) {
            lines.add(line("Buttons", String.join(", ", status.buttons())));
        }
        lines.add(conditions(status));
        for (LibraryStatus.Unit changer : status.changers()) {
            lines.add(line(
                    changer.name(),
                    "%s %s %s, %s"
                            .formatted(
                                    changer.vendor(),
                                    changer.product(),
                                    changer.serialNumber(),
                                    changer.notReady() == null ? "ready" : "not ready (" + changer.notReady() + ")")));
            changer.elements().stream()
                    .filter(place -> all || place.cartridge() != null || place.state() != null)
                    .map(StatusText::place)
                    .forEach(lines::add);
        }
        status.shelf().forEach(tape -> lines.add(line("Shelf", tape(tape))));
        status.warnings().forEach(warning -> lines.add(line("Warning", warning.text())));
        return lines.stream().filter(line -> !line.isEmpty()).collect(Collectors.joining("\n"));
    }

    static String heading(LibraryStatus status) {
        return line("Library", status.model() + (status.online() ? ", online" : ", offline"));
    }

    static String settings(LibraryStatus status) {
        return line(
                "Settings",
                status.settings().entrySet().stream().map(Object::toString).collect(Collectors.joining(" ")));
    }

    static String ways(String heading, List<LibraryStatus.Way> ways) {
        return ways.stream()
                .map(way -> line(
                        heading,
                        way.name() + (way.open() ? ": open" : ": closed") + (way.locked() ? ", locked by a host" : "")))
                .collect(Collectors.joining("\n"));
    }

    /** Those that hold now. */
    static String conditions(LibraryStatus status) {
        return status.conditions().stream()
                .flatMap(condition -> condition.present().stream()
                        .map(site -> line(
                                "Condition",
                                condition.name()
                                        + (site.address() == null ? " in " : " at address " + site.address() + " of ")
                                        + site.changer())))
                .collect(Collectors.joining("\n"));
    }

    static String conditionTable(LibraryStatus status) {
        return status.conditions().stream()
                .map(condition -> "%-34s %s"
                        .formatted(
                                condition.name() + (condition.needsAddress() ? " --address N" : ""),
                                condition.description()))
                .collect(Collectors.joining("\n"));
    }

    static String whereIs(String label, LibraryStatus status) {
        for (LibraryStatus.Unit changer : status.changers()) {
            for (LibraryStatus.Place place : changer.elements()) {
                if (place.cartridge() != null && place.cartridge().label().equals(label)) {
                    return "%s is at address %d of %s (%s)."
                            .formatted(label, place.address(), changer.name(), place.type());
                }
            }
        }
        return label + " is on the shelf.";
    }

    static String rebuilt(Rebuild.Result result) {
        List<String> lines = new ArrayList<>(result.warnings());
        lines.add(
                "Rebuilt the %s with its names and serial numbers. Drives: %d. Cartridges in cells: %d. On the shelf: %d."
                        .formatted(result.model(), result.drives(), result.inCells(), result.onShelf()));
        lines.add("The cartridges are in the order of their labels, so have each host take inventory again. "
                + "Saved mode pages, persistent reservations and usage counts are gone.");
        if (result.oldDatabase() != null) {
            lines.add("The old database is kept as " + result.oldDatabase() + ".");
        }
        return String.join("\n", lines);
    }

    static String models(Map<String, List<ModelOption>> models) {
        StringJoiner text = new StringJoiner("\n");
        models.forEach((model, options) -> {
            text.add(model);
            options.forEach(option -> text.add("  %s=%s (%s)\n      %s."
                    .formatted(
                            option.name(),
                            String.join("|", option.choices()),
                            Choices.nameOf(option.kind()),
                            option.description())));
        });
        return text.add(
                        "The first value is the default. Hardware changes with library reconfigure; a restart option changes")
                .add("with serve --set, and a panel option with library set too.")
                .toString();
    }

    private static String place(LibraryStatus.Place place) {
        return "  %5d  %-14s%s%s%s"
                .formatted(
                        place.address(),
                        place.type(),
                        place.cartridge() == null ? "" : tape(place.cartridge()) + "  ",
                        place.state() == null ? "" : place.state() + "  ",
                        place.source() == null ? "" : "from " + place.source())
                .stripTrailing();
    }

    private static String tape(LibraryStatus.Tape tape) {
        return tape.label() + "  " + tape.medium()
                + (tape.labelState().equals("readable") ? "" : "  label " + tape.labelState());
    }

    private static String line(String heading, String text) {
        return "%-9s %s".formatted(heading, text);
    }
}
