package org.tapeloop.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.field.Bytes;

/** Changers that differ from the L700, scripted from the tables of their manuals. */
class OtherChangersTest {
    private final List<Device> devices = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final List<ByteBuf> sent = new ArrayList<>();

    @AfterEach
    void everyBufferIsReleased() {
        assertThat(sent).allMatch(buffer -> buffer.capacity() == 0 || buffer.refCnt() == 0);
    }

    /** Answers a command by the start of its CDB, and any other with 5/24/00. */
    private Device.Target target(int number, Map<String, byte[]> answers) {
        ScsiPort port = request -> {
            String cdb = request.command().lun() + " " + request.command().cdb();
            Optional<byte[]> data = answers.keySet().stream()
                    .filter(cdb::startsWith)
                    .findFirst()
                    .map(answers::get);
            ByteBuf in = Unpooled.wrappedBuffer(data.orElse(new byte[0]));
            if (in.isReadable()) {
                sent.add(in);
            }
            byte[] sense = data.isPresent() ? new byte[0] : Bytes.hex("70 00 05 00000000 0a 00000000 24 00 00000000");
            return CompletableFuture.completedFuture(
                    new ScsiResult.Answered(new FcpRsp(data.isPresent() ? 0 : 2, 0, FcpRsp.NO_CODE, sense, false), in));
        };
        return new Device.Target(
                port, Delays.on(new VirtualScheduler()), new Wwn(0x5000000000000000L + number), number);
    }

    private Device.Target changerAtLun1(int number, String ranges, byte[] status, byte[] identifiers) {
        Map<String, byte[]> answers = new HashMap<>(Map.of(
                "1 00", new byte[0], "1 1a 08 1d", Bytes.hex("17000000 1d12" + ranges + "0000"), "1 b8 10", status));
        if (identifiers.length > 0) {
            answers.put("1 b8 04", identifiers);
        }
        Device.Target target = target(number, answers);
        devices.add(new Device(target, 1, 8, "IBM", "CHANGER", "", "C1"));
        return target;
    }

    private Device drive(Device.Target target, String serial) {
        Device drive = new Device(target, 0, 1, "IBM", "DRIVE", "", serial);
        devices.add(drive);
        return drive;
    }

    private LibraryClient library() throws IOException {
        return LibraryClient.find(enough -> devices, null, notes::add);
    }

    private static byte[] report(byte[]... pages) {
        byte[] body = Bytes.concat(pages);
        return Bytes.concat(new byte[4], Bytes.number(body.length, 4), body);
    }

    private static byte[] page(String typeAndTags, byte[]... descriptors) {
        byte[] body = Bytes.concat(descriptors);
        return Bytes.concat(
                Bytes.hex(typeAndTags), Bytes.number(descriptors[0].length, 2), Bytes.number(body.length, 4), body);
    }

    private static byte[] tagged(String addressAndFlags, String tag, String tail) {
        return Bytes.concat(Arrays.copyOf(Bytes.hex(addressAndFlags), 12), Bytes.ascii(tag, 36), Bytes.hex(tail));
    }

    private static final String TWO_DRIVES_OF_A_3570 = "0000 0001 0020 0002 001f 0001 0010 0002";
    private static final byte[] STATUS_OF_A_3570 = report(
            page("04 80", tagged("0010 01", "F123456", "00000000"), tagged("0011 08", "", "00000000")),
            page("02 80", tagged("0020 08", "", "00000000"), tagged("0021 09", "G00\033001", "00000000")));

    /** With DVCID, the 3570 sets Except and gives the drive's VPD page 83h: vendor, product and serial number. */
    @Test
    void aChangerAtLun1NamesItsDrivesByTheirVpdPages() throws Exception {
        Function<String, byte[]> vpd =
                serial -> Bytes.concat(Bytes.hex("02 01 00 24"), Bytes.ascii("IBM     03570C12        " + serial, 36));
        byte[] identifiers = report(page(
                "04 00",
                Bytes.concat(Bytes.hex("0010 04 00 8100 000000000000"), vpd.apply("000000054321")),
                Bytes.concat(Bytes.hex("0011 04 00 8100 000000000000"), vpd.apply("000000012345"))));
        Device other = drive(target(1, Map.of()), "000000012345");
        Device first = drive(changerAtLun1(2, TWO_DRIVES_OF_A_3570, STATUS_OF_A_3570, identifiers), "000000054321");

        LibraryClient library = library();
        Inventory inventory = library.inventory();
        assertThat(inventory.places().stream().map(place -> place + "@" + place.address() + " " + place.barcode()))
                .containsExactly("slot:1@32 ", "slot:2@33 G00?001", "drive:0@16 F123456", "drive:1@17 ");
        assertThat(library.drives(inventory))
                .containsEntry(0, new DriveMap.Match(first, DriveMap.Evidence.SERIAL))
                .containsEntry(1, new DriveMap.Match(other, DriveMap.Evidence.SERIAL));

        devices.remove(other);
        assertThatThrownBy(() -> library.deviceOf(inventory.find("drive:1"), inventory))
                .hasMessageContaining("000000012345) has not shown up");
    }

    @Test
    void withoutIdentifiersDrivesAreTakenInOrderOnlyIfTheCountAgrees() throws Exception {
        drive(changerAtLun1(1, TWO_DRIVES_OF_A_3570, STATUS_OF_A_3570, new byte[0]), "A");
        Inventory inventory = library().inventory();
        Place element = inventory.find("drive:1");
        assertThatThrownBy(() -> library().deviceOf(element, inventory)).hasMessageContaining("does not say");

        Device second = drive(target(2, Map.of()), "B");
        assertThat(library().deviceOf(element, inventory)).isEqualTo(second);
        assertThat(notes).singleElement().asString().contains("does not name its drives");
    }

    @Test
    void theOnlyDriveIsTheOneThatCarriesTheChanger() throws Exception {
        drive(target(1, Map.of()), "STRANGER");
        byte[] status = report(page("04 80", tagged("0011 08", "", "00000000")));
        Device own = drive(changerAtLun1(2, "0000 0001 0029 000a ffff 0000 0011 0001", status, new byte[0]), "OWN");
        assertThat(library().drives(library().inventory()))
                .containsEntry(0, new DriveMap.Match(own, DriveMap.Evidence.PORT));
    }

    @Test
    void twoPathsAreOneLibraryButTwoPartitionsAreNot() throws Exception {
        changerAtLun1(1, "0001 0001 1000 000c 0010 0001 0100 0001", report(), new byte[0]);
        changerAtLun1(2, "0001 0001 1000 000c 0010 0001 0100 0001", report(), new byte[0]);
        assertThat(library().device()).isEqualTo(devices.get(0));
        changerAtLun1(3, "0001 0001 2000 000b 0010 0001 0200 0001", report(), new byte[0]);
        assertThatThrownBy(this::library).hasMessageContaining("2 libraries");
    }

    @ParameterizedTest
    @CsvSource({
        "ABC123, 00000000 4c34 0000, ABC123L4",
        "ABC123, 00000000 4cff 0000, ABC123",
        "ABC123, 00000000 0144 8000, ABC123D",
        "ABC123D, 00000000 0144 8000, ABC123D",
        "ABC123, 00000000 0301 0301, ABC123",
        "ABC123, 00000000 ffff 0000, ABC123",
        "ABC123, 00000000, ABC123"
    })
    void theMediaBytesCompleteABarcodeOnlyWhenTheySpellASuffix(String tag, String tail, String barcode)
            throws Exception {
        changerAtLun1(1, TWO_DRIVES_OF_A_3570, report(page("02 80", tagged("0020 09", tag, tail))), new byte[0]);
        assertThat(library().inventory().holderOf("abc123").barcode()).isEqualTo(barcode);
    }

    @Test
    void noDamageToAReportThrowsOrInventsAnElement() throws Exception {
        Random random = new Random(1);
        for (int round = 0; round < 2000; round++) {
            byte[] damaged = Arrays.copyOf(STATUS_OF_A_3570, random.nextInt(1, STATUS_OF_A_3570.length + 20));
            damaged[random.nextInt(Math.min(damaged.length, 24))] = (byte) random.nextInt();
            devices.clear();
            changerAtLun1(1, TWO_DRIVES_OF_A_3570, damaged, damaged);
            assertThat(library().inventory().places()).allMatch(place -> place.number() <= 2);
        }
    }

    @Test
    void lunsAreProbedWhereReportLunsIsRefused() throws Exception {
        Function<String, byte[]> inquiry =
                type -> Bytes.concat(Bytes.hex(type + "80 02 02 33 00 00 00"), Bytes.ascii("IBM     03570C12", 28));
        Device.Target target = target(
                1,
                Map.of(
                        "0 12 00", inquiry.apply("01"),
                        "0 12 01 80", Bytes.hex("01 80 00 03 31 32 33"),
                        "1 12 00", inquiry.apply("08"),
                        "2 12 00", inquiry.apply("7f")));
        assertThat(Probe.unitsOf(target))
                .containsExactly(
                        new Device(target, 0, 1, "IBM", "03570C12", "", "123"),
                        new Device(target, 1, 8, "IBM", "03570C12", "", ""));
    }
}
