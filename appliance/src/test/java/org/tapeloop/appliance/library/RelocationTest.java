package org.tapeloop.appliance.library;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ModelOption;

/** Changes between random libraries, with cartridges in all kinds of places. */
class RelocationTest {
    private static final int CHANGES = 300;

    private final Random random = new Random(1);

    @Test
    void everyCartridgeGetsAPlaceOfItsOwnThatTheLibraryHas() {
        for (int done = 0; done < CHANGES; ) {
            ChangerModel model = any(ChangerModels.all());
            StoredLibrary old;
            StoredLibrary next;
            try {
                old = request(model).sample();
                next = NextLibrary.of(
                        old,
                        request(random.nextBoolean() ? model : any(ChangerModels.all())),
                        random.nextInt(4) == 0 ? List.of("drive0") : List.of());
            } catch (IllegalArgumentException impossible) {
                continue;
            }
            check(old, next);
            done++;
        }
    }

    private void check(StoredLibrary old, StoredLibrary next) {
        List<Placement> before = stock(old.blueprint());
        Relocation relocation = new Relocation(old, next, before);
        Map<String, Placement> after = new HashMap<>();
        Stream.concat(before.stream(), relocation.changed().stream()).forEach(each -> after.put(each.barcode(), each));
        List<Placement> inside =
                after.values().stream().filter(each -> !each.isShelved()).toList();
        Blueprint now = next.blueprint();
        String change = Differences.between(old, next).toString();

        assertThat(inside.size() + relocation.shelved().size()).as(change).isEqualTo(before.size());
        assertThat(inside.stream().map(Placement::place).distinct()).as(change).hasSameSizeAs(inside);
        assertThat(inside)
                .as(change)
                .allMatch(each -> now.changers().stream()
                        .anyMatch(changer -> changer.addresses().has(each.place())
                                && (each.source() == null || changer.addresses().has(each.source()))));
    }

    private LibraryRequest request(ChangerModel model) {
        Map<String, String> settings = new HashMap<>();
        for (ModelOption option : model.options()) {
            if (random.nextInt(3) == 0) {
                settings.put(
                        option.name(),
                        option.isRange() ? Integer.toString(1 + random.nextInt(250)) : any(option.values()));
            }
        }
        return new LibraryRequest(model, settings, 1 + random.nextInt(any(List.of(2, 24))), List.of(), 0, null);
    }

    /** Fills half of the elements. Each cartridge has come from some other one. */
    private List<Placement> stock(Blueprint library) {
        List<Element> elements = new ArrayList<>(library.changers().stream()
                .flatMap(changer -> changer.addresses().elements())
                .distinct()
                .toList());
        Collections.shuffle(elements, random);
        return elements.subList(0, elements.size() / 2).stream()
                .map(place ->
                        new Placement("C" + place.id(), Media.kindOf("LTO-4"), place, any(elements), false, false))
                .toList();
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
