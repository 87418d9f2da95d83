// SPDX-License-Identifier: GPL-2.0-only

#include "helper/study/campaign/eqpo-campaign.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

TEST(Progress, GivesTheTimeLeftOnceATaskHasFinished)
{
    EXPECT_EQ(ProgressText(0, 40, 3), "0 of 40 tasks finished after 3 s");
    EXPECT_EQ(ProgressText(10, 40, 20), "10 of 40 tasks finished after 20 s, about 60 s left");
    EXPECT_EQ(ProgressText(1, 37, 300), "1 of 37 tasks finished after 5 min, about 3 h left");
}

} // namespace ns3::eqpo
