package org.tapeloop.changer.plan;

import java.util.List;
import java.util.Optional;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;

/** A library of one model, drive count and choice of options. Its elements are those that its changers have. */
public record Blueprint(List<ChangerPlan> changers, List<Opening> openings) {
    public Blueprint {
        changers = List.copyOf(changers);
        openings = List.copyOf(openings);
    }

    /** Throws IllegalArgumentException, with a line for the user, unless {@code what} can have that many drives. */
    public static void checkDrives(String what, int drives, int least, int most) {
        if (drives < least || drives > most) {
            throw new IllegalArgumentException("%s has %s drives, not %d"
                    .formatted(what, least == most ? Integer.toString(most) : least + " to " + most, drives));
        }
    }

    public boolean has(Element element) {
        return changers.stream().anyMatch(changer -> changer.addresses().has(element));
    }

    /** The elements of a type, changer by changer. */
    public List<Element> elements(ElementType type) {
        return changers.stream()
                .flatMap(changer -> changer.addresses().elements(type))
                .distinct()
                .toList();
    }

    /** The door behind which a hand moves; empty for any other element. */
    public Optional<Opening> doorTo(Element hand) {
        return changers.stream()
                .filter(changer -> changer.hand().equals(hand))
                .flatMap(changer ->
                        openings.stream().filter(opening -> opening.isDoor() && opening.leadsTo(changer.addresses())))
                .findFirst();
    }

    public int frames() {
        return elements(ElementType.TRANSPORT).size();
    }
}
