package org.tapeloop.changer.ibm3570;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.tapeloop.changer.FakeDrive;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.Element;

/** The sequential modes, the buttons and automatic cleaning. */
class LoaderTest {
    private final TestLibrary library = new TestLibrary("3570", 2);

    private void setMode(String mode) {
        assertThat(library.operate(operator -> operator.set("mode", mode))).isEqualTo("DONE");
    }

    private String press(String button) {
        return library.operate(operator -> operator.press(button));
    }

    private String loaded() {
        return Objects.toString(library.drives.get(0).barcode, "nothing");
    }

    /** A host unloads; returns what is in the drive afterwards. */
    private String unload() {
        library.drives.get(0).eject();
        library.scheduler.settle();
        return loaded();
    }

    private List<String> exported() {
        return library.changer.snapshot().stream()
                .filter(status -> status.isFull() && status.cartridge().exported())
                .map(status -> "%X".formatted(status.address()))
                .toList();
    }

    @Test
    void automaticModeGoesFromRightToLeftAndThePriorityCellJumpsTheQueue() {
        setMode("automatic");
        assertThat(library.host.takeAttentions()).containsExactly("6/2A/01");
        assertThat(library.move(0x21, 0x11)).isEqualTo("2/04/8E");
        assertThat(library.read("1A 00 20 00 FF 00")[6]).isEqualTo((byte) 0x05);
        assertThat(library.read("03 00 00 00 FF 00")[18]).isEqualTo((byte) 0x40);
        assertThat(loaded()).isEqualTo("TL0001L4");
        library.insert("TL0009L4", 0x1F);
        assertThat(List.of(unload(), unload(), unload(), unload()))
                .containsExactly("TL0009L4", "TL0002L4", "TL0003L4", "nothing");
        assertThat(exported()).containsExactly("1F", "20", "21", "22");
        assertThat(library.drives.get(1).barcode).isNull();
        press("push-in");
        assertThat(loaded()).isEqualTo("TL0009L4");
    }

    @Test
    void anOpenDoorStopsItAndARestartDoesNot() {
        setMode("automatic");
        library.open("door main");
        assertThat(unload()).isEqualTo("TL0001L4");
        library.close("door main");
        assertThat(loaded()).isEqualTo("TL0002L4");
        library.restart();
        assertThat(unload()).isEqualTo("TL0003L4");
    }

    @Test
    void randomModeNeedsAMagazine() {
        setMode("manual");
        library.open("cap magazine1");
        library.open("cap magazine2");
        assertThat(library.operate(operator -> operator.set("mode", "random")))
                .isEqualTo("random mode needs a magazine that is in the library and locked");
        library.close("cap magazine2");
        library.host.takeAttentions();
        setMode("random");
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00", "6/2A/01", "6/28/80");
        assertThat(library.read("1A 00 20 00 FF 00")).startsWith(TestLibrary.bytes("0F 00*3 20 0A 02"));
    }

    @Test
    void manualModeLoadsOneCartridgeForEachStart() {
        assertThat(press("start")).contains("the mode is random");
        setMode("manual");
        assertThat(loaded()).isEqualTo("nothing");
        press("start");
        assertThat(press("start")).isEqualTo("the drive has a cartridge loaded");
        assertThat(unload()).isEqualTo("nothing");
        press("start");
        assertThat(loaded()).isEqualTo("TL0002L4");
        assertThat(exported()).containsExactly("20");
    }

    @Test
    void afterTheOperatorsUnloadAutomaticModeWaitsForStart() {
        setMode("automatic");
        FakeMagstar drive = new FakeMagstar(library.drives.get(0));
        drive.prevented = true;
        assertThat(press("unload")).contains("prevented");
        drive.prevented = false;
        assertThat(press("unload")).isEqualTo("DONE");
        assertThat(loaded()).isEqualTo("nothing");
        press("start");
        assertThat(loaded()).isEqualTo("TL0002L4");
    }

    @Test
    void theSecondHalfOfASplitLibraryFeedsItselfFromItsOwnMagazine() {
        TestLibrary split = new TestLibrary("3570", 2, "configuration=split", "mode2=automatic");
        split.store.rows.add(TestLibrary.at("TL0009L4", Element.cell(12)));
        split.restart();
        assertThat(split.drives).extracting(drive -> drive.barcode).containsExactly(null, "TL0009L4");
        assertThat(split.move(0x20, 0x10)).isEqualTo("GOOD");
        split.drives.forEach(FakeDrive::eject);
        split.scheduler.settle();
        assertThat(split.drives).extracting(drive -> drive.barcode).containsExactly("TL0001L4", null);
    }

    @Test
    void aDirtyDriveIsCleanedBetweenTwoCartridges() {
        library.insert("CLN001CU", 0xFF);
        setMode("automatic");
        library.drives.get(0).dirty = true;
        assertThat(List.of(unload(), unload())).containsExactly("CLN001CU", "TL0002L4");
        assertThat(library.contents()).contains("255=CLN001CU");
    }

    @Test
    void itWaitsOutAHardwareConditionAndUnlockedMagazines() {
        setMode("automatic");
        library.cause("library-failure");
        assertThat(unload()).isEqualTo("TL0001L4");
        library.operate(operator -> operator.set("key-lock", "off"));
        library.clear("library-failure");
        assertThat(loaded()).isEqualTo("TL0001L4");
        library.operate(operator -> operator.set("key-lock", "on"));
        assertThat(loaded()).isEqualTo("TL0002L4");
    }

    @Test
    void aStoreThatFailsStopsItUntilTheOperatorActs() {
        setMode("automatic");
        library.store.failing = true;
        assertThat(unload()).isEqualTo("TL0001L4");
        library.store.failing = false;
        press("start");
        assertThat(loaded()).isEqualTo("TL0002L4");
    }

    @Test
    void theCleanerCellServesTheSecondHalfOfASplitLibraryToo() {
        TestLibrary split = new TestLibrary("3570", 2, "configuration=split", "mode2=automatic");
        split.store.rows.add(TestLibrary.at("TL0009L4", Element.cell(12)));
        split.restart();
        split.insert("CLN001CU", 0xFF);
        FakeDrive second = split.drives.get(1);
        second.dirty = true;
        second.eject();
        split.scheduler.settle();
        assertThat(second.barcode).isEqualTo("CLN001CU");
    }

    @Test
    void theDrivesHearOfANewLanguageAndOfACountThatFills() {
        List<String> heard = new ArrayList<>();
        library.drives.forEach(drive -> new FakeMagstar(drive).heard = heard);
        assertThat(library.operate(operator -> operator.set("language", "german")))
                .isEqualTo("DONE");
        assertThat(heard).containsExactly("language", "language");
        heard.clear();
        library.changer.library().inventory().usage().add("3570.statistic.10", 0xFFFD);
        assertThat(library.move(0x20, 0x30)).isEqualTo("GOOD");
        assertThat(heard).isEmpty();
        assertThat(List.of(library.move(0x30, 0x20), library.move(0x20, 0x30))).containsOnly("GOOD");
        assertThat(heard).containsExactly("full count", "full count");
    }
}
