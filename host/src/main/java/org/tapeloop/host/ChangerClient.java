package org.tapeloop.host;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.tapeloop.scsi.sam.Opcode;

/**
 * The SMC commands that a host needs, with futures like those of {@link UnitClient}. It knows no model: addresses come
 * from mode page 1Dh, and lengths from headers.
 */
public final class ChangerClient {
    private static final int ADDRESS_PAGE = 0x1D;
    private static final int PAGE_CODE = 0x3F;
    private static final int MODE_HEADER_BYTES = 4;
    private static final int MODE_BYTES = 255;
    private static final int ADDRESS_PAGE_BYTES = 18;
    private static final int RANGE_BYTES = 4;
    private static final Operation MODE_SENSE = Operation.of(
                    Opcode.MODE_SENSE, "08 %02X 00 %02X 00", ADDRESS_PAGE, MODE_BYTES)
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

    private static final int ONE_ELEMENT_REPORT_BYTES = 255;

    private final UnitClient unit;

    /** The addresses of one type of element. */
    record Range(int first, int count) {}

    public ChangerClient(UnitClient unit) {
        this.unit = unit;
    }

    CompletableFuture<Map<PlaceKind, Range>> layout() {
        return Futures.map(unit.report(MODE_SENSE), this::layoutIn);
    }

    private Map<PlaceKind, Range> layoutIn(ResponseData data) throws IOException {
        ResponseData page = data.slice(MODE_HEADER_BYTES + data.u8(MODE_HEADER_BYTES - 1), ADDRESS_PAGE_BYTES);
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
    public CompletableFuture<Inventory> inventory() {
        // A changer that is not ready for another reason may still report. If it cannot, READ ELEMENT STATUS says why.
        return unit.pollUntilReady(attention -> true)
                .thenAccept(Answer::close)
                .thenCompose(ready -> layout())
                .thenCompose(layout -> unit.report(readElementStatus(VOLTAG, allOf(layout), 0))
                        .thenApply(report -> inventoryOf(layout, descriptorsIn(report))));
    }

    private static Range allOf(Map<PlaceKind, Range> layout) {
        List<Range> ranges =
                layout.values().stream().filter(range -> range.count() > 0).toList();
        return new Range(
                ranges.stream().mapToInt(Range::first).min().orElse(0),
                Math.min(ranges.stream().mapToInt(Range::count).sum(), Character.MAX_VALUE));
    }

    private static Inventory inventoryOf(Map<PlaceKind, Range> layout, List<ElementDescriptor> descriptors) {
        List<Place> places = new ArrayList<>();
        List<ElementDescriptor> passThru = descriptors.stream()
                .filter(ElementDescriptor::leadsToAnotherChanger)
                .toList();
        for (ElementDescriptor descriptor : descriptors) {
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
    private static Place placeOf(
            ElementDescriptor descriptor, PlaceKind kind, int index, List<ElementDescriptor> passThru) {
        int passThruBefore = (int) passThru.stream()
                .filter(cell -> kind == PlaceKind.CAP && cell.address() < descriptor.address())
                .count();
        return descriptor.leadsToAnotherChanger()
                ? descriptor.toPlace(PlaceKind.PTP, PlaceKind.PTP.firstNumber + passThruBefore)
                : descriptor.toPlace(kind, kind.firstNumber + index - passThruBefore);
    }

    /**
     * Each drive's identifier by its element address, if the changer reports them. This is a separate request, because
     * the 3570 takes DVCID only without volume tags, and then leaves out the rest of the status.
     */
    CompletableFuture<Map<Integer, String>> driveIdentifiers() {
        return layout().thenApply(layout -> requireNonNull(layout.get(PlaceKind.DRIVE)))
                .thenCompose(drives -> unit.optionalReport(readElementStatus(PlaceKind.DRIVE.typeCode, drives, DVCID)))
                .thenApply(report -> report.map(ChangerClient::identifiersIn).orElse(Map.of()));
    }

    private static Map<Integer, String> identifiersIn(ResponseData report) {
        Map<Integer, String> identifiers = new HashMap<>();
        for (ElementDescriptor drive : descriptorsIn(report)) {
            drive.identifier().ifPresent(text -> identifiers.put(drive.address(), text));
        }
        return identifiers;
    }

    /** Takes element addresses. It is not repeated after a unit attention, since the inventory may have changed. */
    public CompletableFuture<Answer> move(int source, int destination) {
        return unit.send(Operation.of(Opcode.MOVE_MEDIUM, "00 0000 %04X %04X 0000 00 00", source, destination));
    }

    /** Asks about one drive element. {@link #showsFullDrive} reads the answer. */
    CompletableFuture<Answer> readDriveStatus(int address) {
        return unit.send(
                readElementStatus(PlaceKind.DRIVE.typeCode, new Range(address, 1), 0, ONE_ELEMENT_REPORT_BYTES));
    }

    static boolean showsFullDrive(Answer answer) {
        return descriptorsIn(new ResponseData(ByteBufUtil.getBytes(answer.data()))).stream()
                .anyMatch(ElementDescriptor::isFull);
    }

    private static Operation readElementStatus(int tagAndType, Range range, int options) {
        int bytes = HEADER_BYTES * (1 + ELEMENT_TYPES.size()) + range.count() * MAX_DESCRIPTOR_BYTES;
        return readElementStatus(tagAndType, range, options, bytes);
    }

    private static Operation readElementStatus(int tagAndType, Range range, int options, int bytes) {
        return Operation.of(
                        Opcode.READ_ELEMENT_STATUS,
                        "%02X %04X %04X %02X %06X 00 00",
                        tagAndType,
                        range.first(),
                        range.count(),
                        options,
                        bytes)
                .returning(bytes);
    }

    private static List<ElementDescriptor> descriptorsIn(ResponseData report) {
        List<ElementDescriptor> descriptors = new ArrayList<>();
        int end = Math.min(report.length(), HEADER_BYTES + report.u24(5));
        for (int page = HEADER_BYTES; page + HEADER_BYTES <= end; page += HEADER_BYTES + report.u24(page + 5)) {
            int length = report.u16(page + 2);
            int pageEnd = Math.min(end, page + HEADER_BYTES + report.u24(page + 5));
            for (int at = page + HEADER_BYTES; length > 0 && at + length <= pageEnd; at += length) {
                descriptors.add(new ElementDescriptor(
                        report.u8(page),
                        report.has(page + 1, PVOLTAG),
                        report.has(page + 1, AVOLTAG),
                        report.slice(at, length)));
            }
        }
        return descriptors;
    }
}
