package org.tapeloop.appliance.state;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.plan.ModelSettings;

/** Finds labels that hosts cannot tell apart, because the library reports only their first characters, and cartridges that no drive takes. */
public final class LabelWarnings {
    /** One line, and the cartridges that it is about. */
    public record Warning(List<String> labels, String text) {}

    private LabelWarnings() {}

    public static List<Warning> of(StoredLibrary library, List<Placement> cartridges) {
        ChangerModel model = ChangerModels.named(library.model());
        return of(model, model.defaults().with(library.settings()), cartridges);
    }

    /** The warnings for a running library. Call it on the port thread. */
    public static List<Warning> of(TapeLibrary library) {
        List<Placement> cartridges = library.inventory().all();
        List<Warning> warnings = new ArrayList<>(of(library.model(), library.settings(), cartridges));
        cartridges.stream()
                .collect(Collectors.groupingBy(Placement::kind, LinkedHashMap::new, Collectors.toList()))
                .forEach((kind, alike) -> {
                    if (library.setup().drives().stream().noneMatch(drive -> drive.accepts(kind))) {
                        warnings.add(unloadable(kind.name(), alike));
                    }
                });
        return warnings;
    }

    /** The warning for cartridges that no drive takes. A label such as TESTVOL1 can name a medium by accident. */
    public static Warning unloadable(String medium, List<Placement> cartridges) {
        return new Warning(
                cartridges.stream().map(Placement::barcode).toList(),
                "No drive of this library takes %s, the medium of %s; a label's suffix names the medium unless --medium does"
                        .formatted(medium, InventoryCheck.name(cartridges)));
    }

    /** Cartridges on the shelf count too, so that the warning comes when one is made. */
    public static List<Warning> of(ChangerModel model, ModelSettings settings, List<Placement> cartridges) {
        int reported = model.reportedCharacters(settings);
        Map<String, List<Placement>> byVolumeTag = cartridges.stream()
                .filter(cartridge -> cartridge.barcode().length() >= reported)
                .collect(Collectors.groupingBy(
                        cartridge -> cartridge.barcode().substring(0, reported),
                        LinkedHashMap::new,
                        Collectors.toList()));
        return byVolumeTag.entrySet().stream()
                .filter(same -> same.getValue().size() > 1)
                .map(same -> new Warning(
                        same.getValue().stream().map(Placement::barcode).toList(),
                        "Hosts see %s all as %s, since this %s reports only %d characters of a label; use labels that differ in the first %d"
                                .formatted(
                                        InventoryCheck.name(same.getValue()),
                                        same.getKey(),
                                        model.name(),
                                        reported,
                                        reported)))
                .toList();
    }
}
