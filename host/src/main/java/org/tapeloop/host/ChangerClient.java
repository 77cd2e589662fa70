package org.tapeloop.host;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.host.UnitClient.Operation;

/** The SMC commands that a host needs. It knows no model: addresses come from mode page 1Dh, and lengths from headers. */
public final class ChangerClient {
    private static final int ADDRESS_PAGE = 0x1D;
    private static final int PAGE_CODE = 0x3F;
    private static final int MODE_HEADER_BYTES = 4;
    private static final int MODE_BYTES = 255;
    private static final int ADDRESS_PAGE_BYTES = 18;
    private static final int RANGE_BYTES = 4;
    private static final Operation MODE_SENSE = Operation.of(
                    "MODE SENSE", "1A 08 %02X 00 %02X 00", ADDRESS_PAGE, MODE_BYTES)
            .returning(MODE_BYTES);

    /** A pass-thru port has no type of its own. Its cells are among those of the CAP. */
    private static final List<PlaceKind> ELEMENT_TYPES =
            List.of(PlaceKind.HAND, PlaceKind.SLOT, PlaceKind.CAP, PlaceKind.DRIVE);

    private static final int VOLTAG = 0x10;
    private static final int DVCID = 0x01;
    private static final int HEADER_BYTES = 8;
    private static final int PVOLTAG = 0x80;
    private static final int AVOLTAG = 0x40;

    /** Room for both volume tags and the longest identifier, and still under 16 MiB for 65,535 elements. */
    private static final int MAX_DESCRIPTOR_BYTES = 160;

    private final UnitClient unit;

    /** The addresses of one type of element. */
    record Range(int first, int count) {}

    public ChangerClient(UnitClient unit) {
        this.unit = unit;
    }

    Map<PlaceKind, Range> layout() throws IOException {
        Fields data = unit.report(MODE_SENSE);
        Fields page = data.slice(MODE_HEADER_BYTES + data.u8(MODE_HEADER_BYTES - 1), ADDRESS_PAGE_BYTES);
        if (page.length() < ADDRESS_PAGE_BYTES || (page.u8(0) & PAGE_CODE) != ADDRESS_PAGE) {
            throw new IOException(unit.name() + ": MODE SENSE did not return the element address assignment page");
        }
        Map<PlaceKind, Range> layout = new EnumMap<>(PlaceKind.class);
        for (PlaceKind kind : ELEMENT_TYPES) {
            int at = 2 + RANGE_BYTES * (kind.typeCode - 1);
            layout.put(kind, new Range(page.u16(at), page.u16(at + 2)));
        }
        return layout;
    }

    /** Asks for every element at once, so that no cartridge that another host moves is seen twice or not at all. */
    public Inventory inventory() throws IOException {
        // Whatever else keeps the changer from being ready, READ ELEMENT STATUS will say if it matters.
        unit.awaitReady(attention -> true).close();
        Map<PlaceKind, Range> layout = layout();
        List<Range> ranges =
                layout.values().stream().filter(range -> range.count() > 0).toList();
        Range all = new Range(
                ranges.stream().mapToInt(Range::first).min().orElse(0),
                Math.min(ranges.stream().mapToInt(Range::count).sum(), Character.MAX_VALUE));
        List<Place> places = new ArrayList<>();
        List<Descriptor> descriptors = descriptorsIn(unit.report(readElementStatus(VOLTAG, all, 0)));
        List<Descriptor> passThru =
                descriptors.stream().filter(Descriptor::leadsToAnotherChanger).toList();
        for (Descriptor descriptor : descriptors) {
            layout.forEach((kind, range) -> {
                int index = descriptor.address() - range.first();
                if (kind.typeCode == descriptor.typeCode() && index >= 0 && index < range.count()) {
                    places.add(placeOf(descriptor, kind, index, passThru));
                }
            });
        }
        places.sort(Comparator.comparing(Place::kind).thenComparing(Place::number));
        return new Inventory(List.copyOf(places));
    }

    /** The cells of a pass-thru port are counted apart, so that {@code cap:1} is a cell that the operator can reach. */
    private static Place placeOf(Descriptor descriptor, PlaceKind kind, int index, List<Descriptor> passThru) {
        int passThruBefore = (int) passThru.stream()
                .filter(cell -> kind == PlaceKind.CAP && cell.address() < descriptor.address())
                .count();
        return descriptor.leadsToAnotherChanger()
                ? descriptor.toPlace(PlaceKind.PTP, PlaceKind.PTP.firstNumber + passThruBefore)
                : descriptor.toPlace(kind, kind.firstNumber + index - passThruBefore);
    }

    /**
     * What each drive is called, by element address, if the changer says. This is a request of its own, without volume
     * tags, since the 3570 takes DVCID only so and then leaves out the rest of the status.
     */
    Map<Integer, String> driveIdentifiers() throws IOException {
        Range drives = requireNonNull(layout().get(PlaceKind.DRIVE));
        Map<Integer, String> identifiers = new HashMap<>();
        unit.optionalReport(readElementStatus(PlaceKind.DRIVE.typeCode, drives, DVCID))
                .map(ChangerClient::descriptorsIn)
                .orElse(List.of())
                .forEach(drive -> drive.identifier().ifPresent(text -> identifiers.put(drive.address(), text)));
        return identifiers;
    }

    /** A unit attention fails it, since what the caller knows of the inventory may then be out of date. */
    public void move(Place source, Place destination) throws IOException {
        unit.run(Operation.of(
                "MOVE MEDIUM", "A5 00 0000 %04X %04X 0000 00 00", source.address(), destination.address()));
    }

    private static Operation readElementStatus(int tagAndType, Range range, int options) {
        int bytes = HEADER_BYTES * (1 + ELEMENT_TYPES.size()) + range.count() * MAX_DESCRIPTOR_BYTES;
        return Operation.of(
                        "READ ELEMENT STATUS",
                        "B8 %02X %04X %04X %02X %06X 00 00",
                        tagAndType,
                        range.first(),
                        range.count(),
                        options,
                        bytes)
                .returning(bytes);
    }

    private static List<Descriptor> descriptorsIn(Fields report) {
        List<Descriptor> descriptors = new ArrayList<>();
        int end = Math.min(report.length(), HEADER_BYTES + report.u24(5));
        for (int page = HEADER_BYTES; page + HEADER_BYTES <= end; page += HEADER_BYTES + report.u24(page + 5)) {
            int length = report.u16(page + 2);
            int pageEnd = Math.min(end, page + HEADER_BYTES + report.u24(page + 5));
            for (int at = page + HEADER_BYTES; length > 0 && at + length <= pageEnd; at += length) {
                descriptors.add(new Descriptor(
                        report.u8(page),
                        report.has(page + 1, PVOLTAG),
                        report.has(page + 1, AVOLTAG),
                        report.slice(at, length)));
            }
        }
        return descriptors;
    }
}
