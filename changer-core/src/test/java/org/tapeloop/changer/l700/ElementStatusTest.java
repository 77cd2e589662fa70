package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.bytes;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.FakeDrive;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sam.Cdb;

/** READ ELEMENT STATUS and the volume tag search, with the bytes of tables 6-62 to 6-69, 6-82 and 6-89. */
class ElementStatusTest {
    private static final String SEARCH = "B6 00 0000 00 05 00 00 0028 00 00";
    private static final String RESULTS = "B5 00 0000 FFFF 00 00FFFF 00 00";

    private final TestLibrary library = new TestLibrary();

    @BeforeEach
    void stock() {
        library.store.rows.add(TestLibrary.at("IMPORTL3", new Element(ElementType.IMPORT_EXPORT, 1)));
        library.store.rows.add(TestLibrary.at("CLN001CU", new Element(ElementType.RESERVED, 1)));
        library.restart();
        library.move(1000, 500);
        library.move(1001, 10);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "B8 11 0000 0001 00 0000FF 00 00 | 0000 0001 00 000040  01 80 0038 00 000038  0000 00 00*53",
                "B8 01 0000 FFFF 01 0000FF 00 00 | 0000 0001 00 00001C  01 00 0014 00 000014  0000 00 00*17",
                "B8 12 03E9 0002 00 0000FF 00 00 | 03E9 0002 00 000078  02 80 0038 00 000070  03E9 08 00*53"
                        + " 03EA 09 00*9 'TL0003' 20*26 00*4 00*4 4C 34 0000",
                "B8 02 03EB 0001 00 0000FF 00 00 | 03EB 0001 00 00001C  02 00 0014 00 000014  03EB 09 00*9 00*4 01 44 0000",
                "B8 13 0000 0002 00 0000FF 00 00 | 000A 0002 00 000078  03 80 0038 00 000070"
                        + " 000A 39 00*6 80 03E9 'TL0002' 20*26 00*8 4C 34 0000  000B 3B 00*9 'IMPORT' 20*26 00*8 4C 33 0000",
                "B8 14 01F4 0001 00 0000FF 00 00 | 01F4 0001 00 000060  04 80 0058 00 000058"
                        + " 01F4 01 00*6 80 03E8 'TL0001' 20*26 00*4 00*4 4C 34 4C 3A '1310000000' 20*22",
                "B8 14 01F4 0001 01 0000FF 00 00 | 01F4 0001 00 000060  04 80 0058 00 000058"
                        + " 01F4 01 00*6 80 03E8 'TL0001' 20*26 00*4 02 00 00 0A '1310000000' 20*22 4C 34 4C 3A",
                "B8 04 01F5 0009 00 0000FF 00 00 | 01F5 0001 00 00003C  04 00 0034 00 000034 01F5 08 00*9 00*4 0000 4C 3A '1310000001' 20*22",
                "B8 04 01F5 0009 03 0000FF 00 00 | 01F5 0001 00 00003C  04 00 0034 00 000034 01F5 08 00*9 0200000A '1310000001' 20*22 0000 4C 3A",
                "B8 04 03E8 0001 00 0000FF 00 00 | 00*8",
                "B8 00 0000 0000 00 0000FF 00 00 | 00*8"
            })
    void describesEachKindOfElement(String cdb, String data) {
        assertThat(library.read(cdb)).isEqualTo(bytes(data));
    }

    @ParameterizedTest
    @CsvSource({
        "B8 05 0000 0001 00 0000FF 00 00, 5/24/00 C0 00 01",
        "B8 02 0001 0001 00 0000FF 00 00, 5/21/01",
        "B8 00 2710 0001 00 0000FF 00 80, 5/21/01",
        "B8 02 0000 0001 00 0000FF 00 80, 5/24/00 C0 00 0B",
        "B5 05 0000 0001 00 0000FF 00 00, 5/24/00 C0 00 01",
        "B5 00 0001 0001 00 0000FF 00 00, 5/21/01",
        "B6 00 0001 00 05 00 00 0028 00 00, 5/21/01",
        "B6 00 0000 00 0A 00 00 00FF 00 00, 5/24/00 C0 00 05",
        "B6 00 0000 00 05 00 00 0020 00 00, 5/1A/00 C0 00 08"
    })
    void refuses(String cdb, String outcome) {
        assertThat(library.send(cdb)).isEqualTo(outcome);
    }

    @Test
    void allTypesComeInAddressOrder() {
        assertThat(addresses(library.read("B8 10 0000 FFFF 00 FFFFFF 00 00")))
                .hasSize(701)
                .isSorted()
                .startsWith(0, 10)
                .containsSequence(29, 500, 501, 1000)
                .endsWith(1677);
        assertThat(addresses(library.read("B8 00 001D 0004 00 FFFFFF 00 00"))).containsExactly(29, 500, 501, 1000);
    }

    @ParameterizedTest
    @CsvSource({"0,0", "7,0", "8,8", "15,8", "16,16", "35,16", "36,36", "43,36", "44,44", "63,44", "64,64", "255,84"})
    void sendsOnlyWholePiecesAndCountsThemAll(int allocation, int sent) {
        byte[] whole = library.read("B8 00 0000 0003 00 0000FF 00 00");
        assertThat(whole).startsWith(bytes("0000 0003 00 00004C"));
        assertThat(library.read("B8 00 0000 0003 00 %06X 00 00".formatted(allocation)))
                .isEqualTo(Arrays.copyOf(whole, sent));
    }

    @Test
    void thePlaygroundComesWholeOrNotAtAll() {
        byte[] whole = library.read("B8 00 068D 000D 00 00011C 00 80");
        assertThat(whole).hasSize(0x11C).startsWith(bytes("""
                068D 000D 00 000114  02 00 0014 00 000014  068D 08 00*17
                FF 00 0014 00 0000F0  2710 00 00*17  2711 01 00*13 43 55 0000"""));
        assertThat(library.read("B8 00 068D 000D 00 00011B 00 80")).isEqualTo(Arrays.copyOf(whole, 36));
        assertThat(addresses(library.read("B8 00 068D 000C 00 00FFFF 00 80"))).containsExactly(1677);
        library.store.rows.add(new Placement(
                "SWAP01L4",
                TestLibrary.kindOf("SWAP01L4"),
                new Element(ElementType.RESERVED, 0),
                Element.cell(9),
                false,
                false));
        library.restart();
        assertThat(library.read("B8 00 068D 000D 00 00011C 00 80")).containsSequence(bytes("2710 09 00*13 4C 34 0000"));
    }

    @ParameterizedTest
    @CsvSource({
        "A00001LT,4C54",
        "A00001L8,4CFF",
        "A00001R,0052",
        "A00001S,0153",
        "A00001S3,5333",
        "A00001TS,5453",
        "A00001,FFFF",
        "A,FFFF",
        "A00001JA,FFFF"
    })
    void readsTheMediumFromTheLabel(String barcode, String domainAndType) {
        assertThat(L700Labels.medium(TestLibrary.at(barcode, Element.SHELF), true))
                .isEqualTo(bytes(domainAndType));
    }

    @Test
    void aDltCleaningCartridgeIsDomain01TypeC() {
        library.store.rows.add(new Placement("CLN002", new CartridgeKind("DLT-CLEAN", "CLN", true), Element.cell(9)));
        library.restart();
        assertThat(library.read("B8 02 03F1 0001 00 0000FF 00 00")).endsWith(bytes("03F1 09 00*13 01 43 0000"));
    }

    @ParameterizedTest
    @CsvSource({"IBM,ULTRIUM-TD2,4C34", "IBM,ULT3580-TD3,4C37", "IBM,ULT3580-TD8,4CFF", "ACME,TAPE,FFFF"})
    void namesTheDrive(String vendor, String product, String domainAndType) {
        library.drives.get(1).identity = FakeDrive.identity(vendor, product, "9".repeat(40));
        assertThat(library.read("B8 04 01F5 0001 01 0000FF 00 00"))
                .endsWith(bytes("02000020 39*32 0000 " + domainAndType));
    }

    @ParameterizedTest
    @CsvSource({
        "TL0003,1002",
        "TL*,10 500 1002",
        "?L000?,10 500 1002 1003",
        "*,10 11 500 1002 1003",
        "TL000,''",
        "CLN*,''"
    })
    void searchesByTemplate(String template, String found) {
        assertThat(search(SEARCH, template)).isEqualTo("GOOD");
        assertThat(addresses(library.read(RESULTS)).stream()
                        .map(String::valueOf)
                        .collect(Collectors.joining(" ")))
                .isEqualTo(found);
    }

    @Test
    void matchesBelongToTheirInitiatorAndFollowTheCartridge() {
        search("B6 02 03E8 00 05 00 00 0028 00 00", "TL*");
        library.move(1002, 1010);
        assertThat(library.read("B5 12 0000 0001 00 0000FF 00 00"))
                .isEqualTo(
                        bytes(
                                "03F2 0001 05 000040  02 80 0038 00 000038  03F2 09 00*6 80 03EA 'TL0003' 20*26 00*8 4C 34 0000"));
        assertThat(addresses(library.read(RESULTS))).containsExactly(1010);
        byte[] nothing = bytes("0000 0000 05 000000");
        assertThat(library.login(2).send(RESULTS).data()).isEqualTo(nothing);
        library.send("B6 00 0000 00 05 00 00 0000 00 00");
        assertThat(library.read(RESULTS)).isEqualTo(nothing);
    }

    @Test
    void theSearchDoesNotSeeIntoAnOpenCap() {
        byte[] nothing = bytes("0000 0000 05 000000");
        search(SEARCH, "IMPORT");
        assertThat(addresses(library.read(RESULTS))).containsExactly(11);
        assertThat(library.open("cap a")).isEqualTo("DONE");
        assertThat(library.read(RESULTS)).isEqualTo(nothing);

        assertThat(search(SEARCH, "IMPORT")).isEqualTo("GOOD");
        library.close("cap a");
        library.host.takeAttentions();
        assertThat(library.read(RESULTS)).isEqualTo(nothing);
    }

    @Test
    void refusesATemplateThatNoLabelCouldHave() {
        for (String template : List.of("TL0001L", "tl*", "T\0L")) {
            assertThat(search(SEARCH, template)).isEqualTo("5/26/00 80 00 00");
        }
        assertThat(library.send(SEARCH, "2A" + "00".repeat(31) + "0000 FFFF 0000 FFFF"))
                .isEqualTo("GOOD");
        assertThat(library.send(SEARCH, "2A" + "00".repeat(31) + "0000 0000 0001 0000"))
                .isEqualTo("5/26/00 80 00 25");
    }

    private String search(String cdb, String template) {
        return TestLibrary.outcome(
                library.host.send(Cdb.parse(cdb), Arrays.copyOf(template.getBytes(StandardCharsets.US_ASCII), 40)));
    }

    /** Walks a whole report by its own counts. */
    private static List<Integer> addresses(byte[] data) {
        ParameterList report = new ParameterList(data);
        assertThat(report.u24(5)).isEqualTo(data.length - 8);
        List<Integer> found = new ArrayList<>();
        for (int page = 8; page < data.length; page += 8 + report.u24(page + 5)) {
            for (int offset = 0; offset < report.u24(page + 5); offset += report.u16(page + 2)) {
                found.add(report.u16(page + 8 + offset));
            }
        }
        assertThat(found).hasSize(report.u16(2));
        return found;
    }
}
