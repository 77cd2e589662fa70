package org.tapeloop.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The cartridge that a label finds may be overwritten, so a near miss must find none. */
class InventoryTest {
    @ParameterizedTest
    @CsvSource({"TL0001L4, tl0001", "TL0001, tl0001l4", "DLT001C, DLT001", "CLN001CU, CLN001"})
    void aMediaSuffixMayBeLeftOut(String held, String asked) throws IOException {
        assertThat(holding(held).holderOf(asked).barcode()).isEqualTo(held);
    }

    @ParameterizedTest
    @CsvSource({"BACKUP, BACKUP02", "BACKUP01, BACKUP", "BACKUP, BACKUP2", "BACKUP_A, BACKUP", "TL0001L4, TL0001L3"})
    void anyOtherEndingIsAnotherCartridge(String held, String asked) {
        assertThatThrownBy(() -> holding(held).holderOf(asked))
                .hasMessageStartingWith("there is no cartridge " + asked + " in the library");
    }

    @Test
    void labelsThatDifferInCaseAloneCanBeToldApart() throws IOException {
        Inventory inventory = holding("week", "WEEK");
        assertThat(inventory.holderOf("WEEK").barcode()).isEqualTo("WEEK");
        assertThatThrownBy(() -> inventory.holderOf("Week")).hasMessageContaining("could be");
    }

    private static Inventory holding(String... labels) {
        List<Place> slots = IntStream.range(0, labels.length)
                .mapToObj(at -> new Place(
                        PlaceKind.SLOT, at + 1, at, true, true, labels[at], OptionalInt.empty(), Optional.empty()))
                .toList();
        return new Inventory(slots);
    }
}
