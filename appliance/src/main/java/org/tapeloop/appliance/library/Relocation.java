package org.tapeloop.appliance.library;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.Opening;

/**
 * Which element of a reconfigured library each of the old one's becomes, and so where its cartridges go. Elements are
 * numbered across the whole library, so a drive or a cell that stays may yet get another number.
 */
final class Relocation {
    /** A usage count that belongs to an element ends in a dot and the element's {@link Element#id}. */
    private static final Pattern ELEMENT_COUNT = Pattern.compile("(.*\\.)([0-9]{5,8})");

    private final Blueprint was;
    private final Blueprint now;
    private final boolean sameModel;
    private final Map<Element, Element> successors = new HashMap<>();

    /** The old library's bays whose drives give way to another model. */
    private final Set<Element> replaced = new HashSet<>();

    private final List<Placement> changed = new ArrayList<>();
    private final List<Placement> unloaded = new ArrayList<>();
    private final List<Placement> shelved = new ArrayList<>();

    Relocation(StoredLibrary old, StoredLibrary next, List<Placement> cartridges) {
        was = old.blueprint();
        now = next.blueprint();
        sameModel = old.model().equals(next.model());
        pairDrives(old.drives(), next.drives());
        if (sameModel) {
            List.of(ElementType.TRANSPORT, ElementType.STORAGE, ElementType.IMPORT_EXPORT, ElementType.RESERVED)
                    .forEach(this::pairWithinFrames);
        } else {
            pairInOrder(was.elements(ElementType.STORAGE), now.elements(ElementType.STORAGE));
            pairInOrder(capCells(was), capCells(now));
        }
        place(cartridges);
    }

    private void pairDrives(List<StoredLibrary.Device> old, List<StoredLibrary.Device> next) {
        List<String> names = next.stream().map(StoredLibrary.Device::name).toList();
        for (int bay = 0; bay < old.size(); bay++) {
            int nextBay = names.indexOf(old.get(bay).name());
            if (nextBay >= 0) {
                successors.put(Element.drive(bay), Element.drive(nextBay));
                if (!next.get(nextBay).model().equals(old.get(bay).model())) {
                    replaced.add(Element.drive(bay));
                }
            }
        }
    }

    /** Each frame's elements are numbered on from the last of the frame before it. */
    private void pairWithinFrames(ElementType type) {
        for (int frame = 0; frame < Math.min(was.frames(), now.frames()); frame++) {
            int from = end(was, frame - 1, type);
            int to = end(now, frame - 1, type);
            int count = Math.min(end(was, frame, type) - from, end(now, frame, type) - to);
            for (int i = 0; i < count; i++) {
                if (now.has(new Element(type, to + i))) {
                    successors.put(new Element(type, from + i), new Element(type, to + i));
                }
            }
        }
    }

    /** One more than the highest number in the frames up to this one. */
    private static int end(Blueprint library, int frame, ElementType type) {
        return library.changers().stream()
                .filter(changer -> changer.frame() <= frame)
                .flatMap(changer -> changer.addresses().elements(type))
                .mapToInt(element -> element.index() + 1)
                .max()
                .orElse(0);
    }

    private void pairInOrder(List<Element> old, List<Element> next) {
        for (int i = 0; i < Math.min(old.size(), next.size()); i++) {
            successors.put(old.get(i), next.get(i));
        }
    }

    /** The import/export elements that an operator can reach, which a pass-thru port is not. */
    static List<Element> capCells(Blueprint library) {
        Set<Element> reached = new HashSet<>();
        library.openings().stream().map(Opening::cells).forEach(reached::addAll);
        return library.elements(ElementType.IMPORT_EXPORT).stream()
                .filter(reached::contains)
                .toList();
    }

    private void place(List<Placement> cartridges) {
        Set<Element> taken = new HashSet<>();
        List<Placement> displaced = new ArrayList<>();
        for (Placement cartridge : cartridges) {
            Element place = cartridge.isShelved() ? Element.SHELF : successors.get(cartridge.place());
            if (place == null || replaced.contains(cartridge.place()) || isCutOff(place, cartridge)) {
                displaced.add(cartridge);
                continue;
            }
            taken.add(place);
            Placement kept = new Placement(
                    cartridge.barcode(),
                    cartridge.kind(),
                    place,
                    sourceAt(place, cartridge),
                    cartridge.writeProtected(),
                    cartridge.exported() && sameModel,
                    cartridge.label());
            if (!kept.equals(cartridge)) {
                changed.add(kept);
            }
        }
        for (Placement cartridge : displaced) {
            boolean away = cartridge.place().isDrive() || cartridge.place().type() == ElementType.TRANSPORT;
            Element home = successors.get(cartridge.source());
            if (away && home != null && home.type() == ElementType.STORAGE && taken.add(home)) {
                unloaded.add(cartridge);
                changed.add(cartridge.putAt(home));
            } else {
                shelved.add(cartridge);
                changed.add(cartridge.putAt(Element.SHELF));
            }
        }
    }

    /** A changer can report only a source that is one of its own elements. */
    private @Nullable Element sourceAt(Element place, Placement cartridge) {
        Element source = successors.get(cartridge.source());
        return source != null && (cartridge.isShelved() || shareChanger(place, source)) ? source : null;
    }

    /** Whether its drive and its cell now belong to different changers. The wrong changer's host would find it. */
    private boolean isCutOff(Element place, Placement cartridge) {
        Element home = successors.get(cartridge.source());
        return place.isDrive() && home != null && home.type() == ElementType.STORAGE && !shareChanger(place, home);
    }

    private boolean shareChanger(Element one, Element other) {
        return now.changers().stream()
                .map(ChangerPlan::addresses)
                .anyMatch(addresses -> addresses.has(one) && addresses.has(other));
    }

    /** The new records of the cartridges whose records change. */
    List<Placement> changed() {
        return List.copyOf(changed);
    }

    /** The old records of those that go from a drive or a hand back to the cell that they came from. */
    List<Placement> unloaded() {
        return List.copyOf(unloaded);
    }

    /** The old records of those that go to the shelf. */
    List<Placement> shelved() {
        return List.copyOf(shelved);
    }

    /** Whether the changer has the same elements at the same addresses as before. */
    boolean keepsElements(ChangerPlan old, ChangerPlan next) {
        return sameModel
                && old.addresses().equals(next.addresses())
                && old.addresses().elements().allMatch(element -> element.equals(successors.get(element)));
    }

    /** The usage counts, with each element's under its new number. Another model is another robot, which has none. */
    Map<String, Long> counts(Map<String, Long> old) {
        Map<String, Long> counts = new HashMap<>();
        if (!sameModel) {
            return counts;
        }
        Map<Integer, Integer> ids = new HashMap<>();
        successors.forEach((from, to) -> ids.put(from.id(), to.id()));
        old.forEach((name, count) -> {
            Matcher ofElement = ELEMENT_COUNT.matcher(name);
            if (!ofElement.matches()) {
                counts.put(name, count);
            } else if (ids.containsKey(Integer.valueOf(ofElement.group(2)))) {
                counts.put(ofElement.group(1) + ids.get(Integer.valueOf(ofElement.group(2))), count);
            }
        });
        return counts;
    }
}
