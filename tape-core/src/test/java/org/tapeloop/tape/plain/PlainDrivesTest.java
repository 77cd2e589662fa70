package org.tapeloop.tape.plain;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.tape.catalog.DriveModels;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Rig;

class PlainDrivesTest {
    @ParameterizedTest
    @CsvSource({
        "ait1, SONY, SDX-300C, 0404, AIT-1, 30, 03, FFFFFF",
        "8490, ADIC, 8490, 0100, 3480, 09, 10, 040000",
        "8490, ADIC, 8490, 0100, 3490E, 09, 10, 040000",
        "nctp, ADIC, NCTP, 0100, NCTP, 80, 03, 040000",
        "3590, IBM, 03590B11, 0100, 3590, 29, 03, 040000"
    })
    void eachDriveNamesItselfAndRecordsOnItsOwnCartridges(
            String model,
            String vendor,
            String product,
            String revision,
            String medium,
            String density,
            String algorithm,
            String longestBlock) {
        try (Rig rig = Rig.empty(Rig.model(model), medium).load(false)) {
            byte[] names = Rig.ascii("%-8s%-16s%s".formatted(vendor, product, revision));
            rig.assertData(
                    "12 00 00 00 FF 00",
                    "01 80 02 02 1F 00 00 30" + HexFormat.of().withUpperCase().formatHex(names));
            rig.assertData("05 00 00 00 00 00", "00" + longestBlock + "0001");
            rig.assertData(
                    "1A 00 0F 00 FF 00",
                    "1B 00 10 08 %s 000000 00 000000 0F 0E C0 80 000000%s 000000%s 00000000"
                            .formatted(density, algorithm, algorithm));
            rig.assertData("4D 00 40 00 00 0000 00FF 00", "00 00 0004 00 02 03 2E");
            rig.assertData("03 00 00 00 FF 00", "70 00 00 00000000 0A 00000000 0000 00 000000");
            rig.record("a", "|", "b").good(Rig.REWIND);
            assertThat(rig.readAll()).containsExactly("a", "|", "b");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "AIT-1, ait1",
        "3480, 8490",
        "3490E, 8490",
        "NCTP, nctp",
        "3590, 3590",
        "DLT-III, dlt4000 dlt7000",
        "DLT-IIIXT, dlt4000 dlt7000",
        "DLT-IV, dlt4000 dlt7000"
    })
    void aCartridgeGoesOnlyIntoItsOwnDrives(String medium, String models) {
        assertThat(DriveModels.ALL.stream()
                        .filter(model -> model.medium(medium).isPresent())
                        .map(DriveModel::name))
                .containsExactlyElementsOf(List.of(models.split(" ")));
    }
}
