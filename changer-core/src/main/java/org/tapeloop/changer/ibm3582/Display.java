package org.tapeloop.changer.ibm3582;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.scsi.field.Bytes;

/** What the panel shows: one of three screens of text, which its buttons choose and scroll. */
final class Display {
    static final int COLUMNS = 32;
    static final int LINES = 4;

    /** In the order of their numbers in table 23, from 1. */
    enum Button {
        UP,
        DOWN,
        LEFT,
        RIGHT,
        ACTION
    }

    private final TapeLibrary library;
    private final List<Supplier<List<String>>> screens;
    private int screen;
    private int top;

    Display(TapeLibrary library, EventLog events) {
        this.library = library;
        screens = List.of(this::status, this::slots, () -> titled("failures", events.failures().stream()));
    }

    void press(Button button) {
        switch (button) {
            case UP -> top = Math.max(0, top - 1);
            case DOWN ->
                top = Math.min(top + 1, Math.max(0, screens.get(screen).get().size() - LINES));
            case LEFT -> show(screen - 1);
            case RIGHT -> show(screen + 1);
            case ACTION -> show(0);
        }
    }

    byte[] bytes() {
        return Bytes.concat(Stream.concat(screens.get(screen).get().stream().skip(top), Stream.generate(() -> ""))
                .limit(LINES)
                .map(line -> Bytes.ascii(line, COLUMNS))
                .toList());
    }

    private void show(int index) {
        screen = Math.floorMod(index, screens.size());
        top = 0;
    }

    private List<String> status() {
        Changer first = library.changers().get(0);
        String state = first.halt()
                .map(Halt::reason)
                .or(() -> first.notReady().map(sense -> "error " + sense.code()))
                .orElse("ready");
        return titled(
                first.plan().product(), Stream.concat(Stream.of(state), contents("drive", ElementType.DATA_TRANSFER)));
    }

    private List<String> slots() {
        return titled(
                "slots",
                Stream.concat(contents("slot", ElementType.STORAGE), contents("I/O slot", ElementType.IMPORT_EXPORT)));
    }

    private Stream<String> contents(String noun, ElementType type) {
        return library.blueprint().elements(type).stream()
                .map(element -> noun + " " + (element.index() + 1) + ": "
                        + library.inventory()
                                .at(element)
                                .map(cartridge -> cartridge.hasReadableLabel() ? cartridge.barcode() : "no label")
                                .orElse("empty"));
    }

    private static List<String> titled(String title, Stream<String> lines) {
        return Stream.concat(Stream.of(title), lines).toList();
    }
}
