package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.bytes;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;

/** Mode and log pages, with the bytes of tables 6-19 to 6-21, 6-29 to 6-34 and 6-43 to 6-50. */
class PagesTest {
    private static final String ADDRESSES = "0000 0001 03E8 02A6 000A 0014 01F4 0002 0000";
    private static final String MOVED = "0064 0001 2276 02A6 0001 0014 0015 0002 0000";
    private static final String NETWORK = "2E 1E 7F FFFFFFFFFFFF FF 0F 00 C0000207 FFFFFF00 C0000201 00*8";
    private static final String ALERTS = "4D 00 6E 00 00 0000 0144 00";

    private final TestLibrary library = new TestLibrary();

    private String select(int flags, String list) {
        byte[] data = bytes(list);
        return TestLibrary.outcome(
                library.host.send(Cdb.parse("15 %02X 0000 %02X 00".formatted(flags, data.length)), data));
    }

    private byte[] sense(int page) {
        return library.read("1A 08 %02X 00 FF 00".formatted(page));
    }

    private List<Integer> raisedFlags() {
        byte[] page = library.read(ALERTS);
        return IntStream.rangeClosed(1, 64)
                .filter(flag -> page[5 * flag + 3] == 1)
                .boxed()
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "0x18, 0B 000000 18 06 00*6",
        "0x19, 0B 000000 19 06 00 00 00 00 04 1E",
        "0x1C, 0F 000000 1C 0A 08 03 00*8",
        "0x1D, 17 000000 9D 12 " + ADDRESSES,
        "0x1E, 07 000000 1E 02 00 00",
        "0x1F, 17 000000 1F 12 0E 00 00 0E 0E 0E 00*12",
        "0x5C, 0F 000000 1C 0A 04 00 00*4 FF*4",
        "0x5D, 17 000000 9D 12 FFFF 0000 FFFF 0000 FFFF 0000 FFFF 0000 0000",
        "0x5F, 17 000000 1F 12 00*18",
        "0x6E, 23 000000 2E 1E 00*10 FF*12 00*8",
        "0x9D, 17 000000 9D 12 " + ADDRESSES,
        "0xDD, 17 000000 9D 12 " + ADDRESSES,
        "0xFF, 17 000000 9D 12 " + ADDRESSES
    })
    void sensesEachPage(int page, String data) {
        assertThat(sense(page)).isEqualTo(bytes(data));
        assertThat(library.read("1A 00 %02X 00 05 00".formatted(page))).isEqualTo(Arrays.copyOf(bytes(data), 5));
    }

    @Test
    void allPagesComeInOrder() {
        List<byte[]> pages = IntStream.of(0x18, 0x19, 0x1C, 0x1D, 0x1E, 0x1F, 0x2E)
                .mapToObj(this::sense)
                .map(data -> Arrays.copyOfRange(data, 4, data.length))
                .toList();
        assertThat(sense(0x3F)).isEqualTo(Bytes.concat(bytes("6B 000000"), Bytes.concat(pages)));
    }

    @ParameterizedTest
    @CsvSource({"10, 02A6 000A 0014 01F4 000A", "11, 026A 000A 0014 01F4 000B", "20, 026A 000A 0014 01F4 0014"})
    void aSecondDriveColumnTakesSixtyCells(int drives, String counts) {
        library.driveCount = drives;
        library.restart();
        assertThat(sense(0x1D)).endsWith(bytes(counts + " 0000"));
    }

    @ParameterizedTest
    @CsvSource({
        "1A 08 00 00 FF 00, 5/24/00 C0 00 02",
        "1A 08 DE 00 FF 00, 5/39/00 C0 00 02",
        "4D 00 00 00 00 0000 00FF 00, 5/24/00 C0 00 02",
        "4D 00 AE 00 00 0000 00FF 00, 5/24/00 C0 00 02",
        "4D 00 42 00 00 0000 00FF 00, 5/24/00 C0 00 02",
        "4D 00 40 00 00 0001 00FF 00, 5/24/00 C0 00 05",
        "4D 00 6E 00 00 0041 00FF 00, 5/24/00 C0 00 05",
        "4D 00 40 00 00 0000 0000 00, 5/24/00 C0 00 07"
    })
    void refusesToSense(String cdb, String outcome) {
        assertThat(library.send(cdb)).isEqualTo(outcome);
    }

    @ParameterizedTest
    @CsvSource({
        "0x10, 00*0, GOOD",
        "0x10, 00*4 18 06 00*6, GOOD",
        "0x10, 00*4 19 06 00 00 00 00 04 1E, GOOD",
        "0x10, 00*4 1C 0A 08 03 00*8, GOOD",
        "0x10, 00*4 1D 12 " + ADDRESSES + ", GOOD",
        "0x00, 00*4 18 06 00*6, 5/24/00 C0 00 01",
        "0x10, 00*4, 5/1A/00 C0 00 04",
        "0x10, 00*4 1E 02 00 00, 5/1A/00 C0 00 04",
        "0x10, 00*4 18 06 00*6 1C 0A 08 03 00*8, 5/1A/00 C0 00 04",
        "0x11, 00*4 18 06 00*6, 5/39/00 C0 00 01",
        "0x11, 00*4 " + NETWORK + ", 5/39/00 C0 00 01",
        "0x10, 17 000000 1D 12 " + ADDRESSES + ", 5/26/00 80 00 00",
        "0x10, 00 01 00 00 18 06 00*6, 5/26/00 80 00 01",
        "0x10, 00 00 00 08 00*8, 5/26/00 80 00 03",
        "0x10, 00*4 9D 12 " + ADDRESSES + ", 5/26/00 80 00 04",
        "0x10, 00*4 1F 12 0E 00 00 0E 0E 0E 00*12, 5/26/00 80 00 04",
        "0x10, 00*4 18 06 00 01 00*4, 5/26/00 80 00 07",
        "0x10, 00*4 19 06 00 80 00 00 04 1E, 5/26/00 80 00 07",
        "0x10, 00*4 19 06 00 00 00 00 04 1F, 5/26/00 80 00 0B",
        "0x10, 00*4 1C 0A 00 03 00*8, 5/26/00 80 00 06",
        "0x10, 00*4 1C 0A 08 03 00000001 00*4, 5/26/00 80 00 08",
        "0x10, 00*4 1C 0A 08 03 00*4 00000001, 5/26/00 80 00 0C",
        "0x10, 00*4 1C 0A 0C 03 00*4 00000003, 5/26/00 80 00 0C",
        "0x10, 00*4 1D 12 0000 0001 03E8 02A7 000A 0014 01F4 0002 0000, 5/26/00 80 00 0C",
        "0x10, 00*4 1D 12 0000 0001 2277 02A6 000A 0014 01F4 0002 0000, 5/26/00 80 00 0A",
        "0x10, 00*4 1D 12 0000 0001 03E8 02A6 000A 0014 001D 0002 0000, 5/26/00 80 00 12",
        "0x10, 00*4 AE 1E 00*30, 5/26/00 80 00 04",
        "0x10, 00*4 2E 1E 00*29 01, 5/26/00 80 00 1C"
    })
    void theseSelectionsChangeNothing(int flags, String list, String outcome) {
        LocalInitiator other = library.login(2);
        byte[] before = sense(0x3F);
        assertThat(select(flags, list)).isEqualTo(outcome);
        assertThat(sense(0x3F)).isEqualTo(before);
        assertThat(other.takeAttentions()).isEmpty();
    }

    @Test
    void newAddressesServeEveryoneUntilAReset() {
        LocalInitiator other = library.login(2);
        library.move(1000, 500);
        assertThat(select(0x10, "00*4 1D 12 " + MOVED)).isEqualTo("GOOD");
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        assertThat(library.read("B8 04 0015 0001 00 0000FF 00 00")).containsSequence(bytes("0015 01 00*6 80 2276"));
        assertThat(library.move(1001, 1)).isEqualTo("5/21/01");
        assertThat(library.send("A5 00 0064 2277 251B 00 00 00 00")).isEqualTo("GOOD");
        library.port.clear(ClearingCause.PROCESS_LOGOUT, new Scope(library.host.initiator(), null));
        assertThat(library.contents()).contains("9499=TL0002L4");
        library.reset(Reset.LINK);
        assertThat(library.contents()).contains("1677=TL0002L4");
    }

    @Test
    void savedAddressesOutlastARestart() {
        assertThat(select(0x11, "00*4 1D 12 " + MOVED)).isEqualTo("GOOD");
        library.restart();
        assertThat(sense(0x1D)).endsWith(bytes(MOVED));
        assertThat(sense(0xDD)).endsWith(bytes(MOVED));
        assertThat(sense(0x9D)).endsWith(bytes(ADDRESSES));
        assertThat(library.move(0x2276, 0x15)).isEqualTo("GOOD");
    }

    @Test
    void savingWithNoListSavesTheCurrentAddresses() {
        select(0x10, "00*4 1D 12 " + MOVED);
        assertThat(select(0x11, "00*0")).isEqualTo("GOOD");
        assertThat(sense(0xDD)).endsWith(bytes(MOVED));
    }

    @Test
    void theNetworkPageTakesItsThreeAddressesAndKeepsThem() {
        LocalInitiator other = library.login(2);
        byte[] before = sense(0x2E);
        assertThat(before)
                .hasSize(36)
                .startsWith(bytes("23 000000 2E 1E 23 00104F"))
                .endsWith(bytes("20 00*22"));
        assertThat(select(0x10, "00*4 " + NETWORK)).isEqualTo("GOOD");
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        library.restart();
        assertThat(sense(0x2E))
                .isEqualTo(Bytes.concat(
                        bytes("23 000000 2E 1E 33"),
                        Arrays.copyOfRange(before, 7, 13),
                        bytes("20 00 00 C0000207 FFFFFF00 C0000201 00*8")));
    }

    @Test
    void listsItsLogPages() {
        assertThat(library.read("4D 00 40 00 00 0000 00FF 00")).isEqualTo(bytes("00 00 0003 00 07 2E"));
        assertThat(library.read("4D 00 2E 00 00 003F 00FF 00"))
                .isEqualTo(bytes("2E 00 000A 003F 40 01 00 0040 40 01 00"));
        assertThat(library.read(ALERTS)).hasSize(0x144).startsWith(bytes("2E 00 0140 0001 40 01 00 0002 40 01 00"));
    }

    @Test
    void tapeAlertFlagsRiseOnATestOrAnUnknownCommandAndFallOnAReadOrAReset() {
        select(0x10, "00*4 1C 0A 0C 03 00*4 00007FFF");
        assertThat(raisedFlags())
                .containsExactly(0x01, 0x02, 0x04, 0x06, 0x0D, 0x0E, 0x0F, 0x10, 0x11, 0x15, 0x17, 0x19);
        assertThat(sense(0x1C)).endsWith(bytes("1C 0A 08 03 00*8"));
        select(0x10, "00*4 1C 0A 0C 03 00*4 00000010");
        library.send("A6");
        assertThat(raisedFlags()).containsExactly(0x10, 0x19);
        library.send("A6");
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        assertThat(raisedFlags()).isEmpty();
    }

    @Test
    void theEventLogCountsWhatWentWrong() {
        assertThat(library.read("4D 00 47 00 00 0000 03C4 00")).isEqualTo(bytes("07 00 0000"));
        library.store.failing = true;
        library.move(1000, 10);
        library.move(1000, 10);
        library.store.failing = false;
        library.drives.get(1).failing = true;
        library.move(1000, 501);
        String older = " 'F003' 20*16 '0002' '2007' '03' '09' '14' '05' '59 ' 20*9";
        assertThat(library.read("4D 00 47 00 00 0000 03C4 00"))
                .isEqualTo(bytes("07 00 0060 'F001' 'DRIVE 1' 20*9 '0001' '20070309140559 ' 20*9" + older));
        assertThat(library.read("4D 00 47 00 00 0001 03C4 00")).isEqualTo(bytes("07 00 0030" + older));
    }

    @Test
    void theEventLogHoldsTwenty() {
        library.driveCount = 20;
        library.restart();
        library.drives.forEach(drive -> drive.failing = true);
        for (int address = 500; address < 520; address++) {
            library.move(address == 500 ? 1000 : address - 1, address);
        }
        library.store.failing = true;
        library.move(519, 1000);
        assertThat(library.read("4D 00 47 00 00 0000 FFFF 00")).hasSize(0x3C4);
    }
}
