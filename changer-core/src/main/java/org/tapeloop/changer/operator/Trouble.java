package org.tapeloop.changer.operator;

import java.util.List;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;

/**
 * A condition at one place.
 *
 * @param elements where it holds: the frame's hand, for a condition that needs no element
 */
public record Trouble(Condition condition, List<Element> elements) {
    public Trouble {
        elements = List.copyOf(elements);
    }

    public Element place() {
        return elements.get(0);
    }

    public boolean concerns(AddressMap changer) {
        return elements.stream().anyMatch(changer::has);
    }

    @Override
    public String toString() {
        return condition.name() + " at " + place();
    }
}
