package org.tapeloop.changer.ibm3582;

import java.util.List;
import java.util.stream.IntStream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;

/** The slots, the ways in to them, and their division into logical libraries (tables 3 and 4). */
final class Layout {
    static final int SLOTS = 23;
    static final Element IO_SLOT = new Element(ElementType.IMPORT_EXPORT, 0);
    static final Opening DOOR = Opening.door("main", Element.run(ElementType.STORAGE, 0, SLOTS));

    private static final int MAGAZINE_SLOTS = 7;

    /** A magazine that is open has been taken out of the library. */
    static final List<Opening> MAGAZINES = List.of(
            Opening.station("magazine1", Element.run(ElementType.STORAGE, 0, MAGAZINE_SLOTS)),
            Opening.station("magazine2", Element.run(ElementType.STORAGE, MAGAZINE_SLOTS, MAGAZINE_SLOTS)));

    private static final int PICKER_ADDRESS = 0x0001;
    private static final int IO_ADDRESS = 0x0010;
    private static final int DRIVE_ADDRESS = 0x0100;
    private static final int SLOT_ADDRESS = 0x1000;

    private Layout() {}

    static Blueprint blueprint(int drives, ModelSettings settings) {
        check(drives, settings);
        int slots = hasIoSlot(settings) ? SLOTS : SLOTS + 1;
        int first = settings.number(Options.FIRST_SLOTS);
        List<ChangerPlan> changers = settings.number(Options.PARTITIONS) == 1
                ? List.of(partition(0, drives, Element.run(ElementType.STORAGE, 0, slots), settings))
                : List.of(
                        partition(0, 1, Element.run(ElementType.STORAGE, 0, first), settings),
                        partition(1, 1, Element.run(ElementType.STORAGE, first, slots - first), settings));
        return new Blueprint(changers, List.of(DOOR, ioDoor(settings), MAGAZINES.get(0), MAGAZINES.get(1)));
    }

    static Opening ioDoor(ModelSettings settings) {
        return Opening.station("io", List.of(hasIoSlot(settings) ? IO_SLOT : Element.cell(SLOTS)));
    }

    static boolean isInMagazine(Element element) {
        return MAGAZINES.stream().anyMatch(magazine -> magazine.cells().contains(element));
    }

    /** Whether it is in a slot, of either partition, that the picker can reach. */
    static boolean isStored(Changer changer, Placement cartridge) {
        return cartridge.place().type() == ElementType.STORAGE && !changer.isInOpenStation(cartridge.place());
    }

    private static boolean hasIoSlot(ModelSettings settings) {
        return !settings.is(Options.IO_SLOT, "storage");
    }

    private static void check(int drives, ModelSettings settings) {
        boolean partitioned = settings.number(Options.PARTITIONS) > 1;
        Blueprint.checkDrives(partitioned ? "a 3582 with two partitions" : "a 3582", drives, partitioned ? 2 : 1, 2);
        if (settings.number(Options.CONTROL_PATHS) > 1
                && (partitioned || drives == 1 || !settings.is(Options.AUTO_LOADER, "off"))) {
            throw new IllegalArgumentException("control-paths=2 needs two drives, partitions=1 and auto-loader=off");
        }
        if (!partitioned && settings.is(Options.AUTO_LOADER, "partition2")) {
            throw new IllegalArgumentException("auto-loader=partition2 needs partitions=2");
        }
    }

    private static ChangerPlan partition(int index, int drives, List<Element> slots, ModelSettings settings) {
        int number = index + 1;
        int addressScale = settings.is(Options.FIRMWARE, "211b") ? 1 : number;
        AddressMap addresses = AddressMap.EMPTY
                .with(ElementType.TRANSPORT, PICKER_ADDRESS, 1)
                .with(ElementType.IMPORT_EXPORT, IO_ADDRESS, hasIoSlot(settings) ? 1 : 0)
                .with(
                        ElementType.DATA_TRANSFER,
                        DRIVE_ADDRESS * addressScale,
                        Element.run(ElementType.DATA_TRANSFER, index, drives))
                .with(ElementType.STORAGE, SLOT_ADDRESS * addressScale, slots);
        boolean autoLoader =
                settings.isOn(Options.AUTO_LOADER) || settings.is(Options.AUTO_LOADER, "partition" + number);
        int paths = autoLoader ? 0 : settings.number(Options.CONTROL_PATHS);
        return ChangerPlan.behindDrives(
                index == 0 ? "changer" : "changer" + index,
                settings.is(Options.INQUIRY, "scalar-1000") ? "ADIC" : "IBM",
                switch (settings.get(Options.INQUIRY)) {
                    case "3583" -> "ULT3583-TL";
                    case "scalar-1000" -> "Scalar 1000";
                    default -> "ULT3582-TL";
                },
                addresses,
                IntStream.range(index, index + paths).boxed().toList());
    }
}
