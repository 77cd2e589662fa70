package org.tapeloop.appliance.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;

class LabelSeriesTest {
    @ParameterizedTest
    @CsvSource({
        "A00009L9, A00010L9",
        "000099L9, 000100L9",
        "CLN009CU, CLN010CU",
        "ABC019M8, ABC020M8",
        "2027-09, 2027-10",
        "POOL08, POOL09",
        "ABC001E, ABC002E",
        "99999999999999999998, 99999999999999999999"
    })
    void theNumberBeforeTheSuffixCounts(String first, String second) {
        assertThat(LabelSeries.counted(first, 2)).containsExactly(first, second);
        assertThat(LabelSeries.between(first, second)).containsExactly(first, second);
    }

    @ParameterizedTest
    @CsvSource({"A005L9, A004L9", "A001L9, B002L9", "A001L9, A002L8", "A1, A20", "A001, A2", "a001, A002"})
    void aRangeWhoseEndsDoNotMatchIsRefused(String first, String last) {
        assertThatThrownBy(() -> LabelSeries.between(first, last)).hasMessageContaining("is not a range");
    }

    @Test
    void aSeriesHasLimits() {
        assertThatThrownBy(() -> LabelSeries.counted("WEEKLY", 2)).hasMessageContaining("has no number");
        assertThatThrownBy(() -> LabelSeries.counted("A98L9", 3)).hasMessageContaining("too few digits");
        assertThatThrownBy(() -> LabelSeries.between("A00000000000", "A99999999999"))
                .hasMessageEndingWith("not 100000000000");
    }

    @Test
    void theLibrarysOwnNumbersGoOnAfterTheHighestWithSixCharacters() {
        List<Placement> known = Stream.of("TL0001L9", "CLNTL9998CU", "ABC999L9", "HOST99999", "OCT20260")
                .map(label -> new Placement(label, Media.kindOf("LTO-9"), Element.SHELF))
                .toList();
        assertThat(LabelSeries.ownAfter(known, Media.named("LTO-9"), 2)).containsExactly("TL9999L9", "T10000L9");
    }
}
