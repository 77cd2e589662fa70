package org.tapeloop.changer.l700;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.Opening;

/** Lays out one frame or two (tables ). The second frame's changer, door and CAPs have a 1 after their names. */
final class L700Frames {
    static final int PASS_THRU_CELLS = 2;

    /** The manual gives only the address of the first, the swap cell. */
    private static final int PLAYGROUND_CELLS = 12;

    private static final int FIRST_CAP = 10;
    private static final int FIRST_DRIVE = 500;
    private static final int FIRST_CELL = 1000;
    private static final int SWAP_CELL = 10_000;

    private final String product;
    private final int caps;
    private final int capCells;
    private final Map<ElementType, Integer> taken = new EnumMap<>(ElementType.class);
    private final List<Element> passThru;
    private final List<ChangerPlan> changers = new ArrayList<>();
    private final List<Opening> openings = new ArrayList<>();

    L700Frames(String product, boolean hasPassThru, int caps, int capCells) {
        this.product = product;
        this.caps = caps;
        this.capCells = capCells;
        passThru = take(ElementType.IMPORT_EXPORT, hasPassThru ? PASS_THRU_CELLS : 0);
    }

    /** The pass-thru port is the only import/export element that no CAP has. */
    static boolean isPassThru(Blueprint library, Element element) {
        return element.type() == ElementType.IMPORT_EXPORT
                && library.openings().stream()
                        .noneMatch(
                                opening -> !opening.isDoor() && opening.cells().contains(element));
    }

    static boolean isSwapCell(Element element) {
        return element.type() == ElementType.RESERVED && element.index() % PLAYGROUND_CELLS == 0;
    }

    static Element swapCellOf(Element hand) {
        return new Element(ElementType.RESERVED, hand.index() * PLAYGROUND_CELLS);
    }

    void add(int drives, int cells) {
        String suffix = changers.isEmpty() ? "" : Integer.toString(changers.size());
        List<Element> capB = take(ElementType.IMPORT_EXPORT, (caps - 1) * capCells);
        List<Element> capA = take(ElementType.IMPORT_EXPORT, capCells);
        List<Element> storage = take(ElementType.STORAGE, cells);
        List<Element> playground = take(ElementType.RESERVED, PLAYGROUND_CELLS);
        changers.add(ChangerPlan.onOwnPort(
                "changer" + suffix,
                L700Identity.VENDOR,
                product,
                AddressMap.EMPTY
                        .with(ElementType.TRANSPORT, 0, take(ElementType.TRANSPORT, 1))
                        .with(
                                ElementType.IMPORT_EXPORT,
                                FIRST_CAP - passThru.size(),
                                join(List.of(passThru, capB, capA)))
                        .with(ElementType.DATA_TRANSFER, FIRST_DRIVE, take(ElementType.DATA_TRANSFER, drives))
                        .with(ElementType.STORAGE, FIRST_CELL, storage)
                        .with(ElementType.RESERVED, SWAP_CELL, playground)));
        openings.add(Opening.door("main" + suffix, join(List.of(storage, playground))));
        openings.add(Opening.station(L700Caps.A + suffix, capA));
        if (!capB.isEmpty()) {
            openings.add(Opening.station(L700Caps.B + suffix, capB));
        }
    }

    Blueprint blueprint() {
        return new Blueprint(changers, openings);
    }

    private List<Element> take(ElementType type, int count) {
        return Element.run(type, taken.merge(type, count, Integer::sum) - count, count);
    }

    private static List<Element> join(List<List<Element>> parts) {
        return parts.stream().flatMap(List::stream).toList();
    }
}
