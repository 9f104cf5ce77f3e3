<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented filing. -->
<edgarSubmission xmlns="http://www.sec.gov/edgar/nport" xmlns:ncom="http://www.sec.gov/edgar/nportcommon">
  <headerData><submissionType>NPORT-P</submissionType></headerData>
  <formData>
    <genInfo>
      <seriesName>Example &amp; Co Bond Fund</seriesName>
      <seriesId>S000000001</seriesId>
      <repPdDate>2023-12-31</repPdDate>
      <isFinalFiling>N</isFinalFiling>
    </genInfo>
    <fundInfo>
      <netAssets>1000000000</netAssets>
      <cshNotRptdInCorD>40000000</cshNotRptdInCorD>
      <curMetrics>
        <curMetric><curCd>USD</curCd>
          <intrstRtRiskdv01 period3Mon="10000" period1Yr="40000" period5Yr="150000" period10Yr="200000" period30Yr="50000"/>
        </curMetric>
        <curMetric><curCd>EUR</curCd>
          <intrstRtRiskdv01 period3Mon="0" period1Yr="0" period5Yr="0" period10Yr="50000" period30Yr="N/A"/>
        </curMetric>
      </curMetrics>
      <creditSprdRiskInvstGrade period5Yr="300000"/>
      <creditSprdRiskNonInvstGrade period5Yr="40000"/>
      <returnInfo><monthlyTotReturns>
        <monthlyTotReturn classId="C1" rtn1="1.00" rtn2="-2.00" rtn3="0.50"/>
        <monthlyTotReturn classId="C2" rtn1="1.02" rtn2="-1.98" rtn3="0.52"/>
        <monthlyTotReturn classId="C3" rtn1="N/A" rtn2="-2.05" rtn3="0.00"/>
      </monthlyTotReturns></returnInfo>
      <mon1Flow sales="30000000" reinvestment="3000000" redemption="10000000"/>
      <mon2Flow sales="10000000" reinvestment="3000000" redemption="-60000000"/>
      <mon3Flow sales="15000000" reinvestment="3000000" redemption="10000000"/>
    </fundInfo>
    <invstOrSecs>
      <invstOrSec><title>Treasury note</title><balance>300000000</balance><units>PA</units><curCd>USD</curCd>
        <valUSD>300000000</valUSD><payoffProfile>Long</payoffProfile><assetCat>DBT</assetCat><issuerCat>UST</issuerCat>
        <debtSec><maturityDt>2033-12-31</maturityDt><couponKind>Fixed</couponKind><annualizedRt>4</annualizedRt><isDefault>N</isDefault></debtSec>
      </invstOrSec>
      <invstOrSec><title>Mortgage pool</title><balance>250000000</balance><units>PA</units><curCd>USD</curCd>
        <valUSD>250000000</valUSD><payoffProfile>Long</payoffProfile><assetCat>ABS-MBS</assetCat><issuerCat>USGSE</issuerCat>
        <debtSec><maturityDt>2053-01-01</maturityDt><couponKind>Fixed</couponKind><annualizedRt>3</annualizedRt><isDefault>N</isDefault></debtSec>
      </invstOrSec>
      <invstOrSec><title>Pool to be announced</title><balance>-50000000</balance><units>PA</units><curCd>USD</curCd>
        <valUSD>-50000000</valUSD><payoffProfile>Short</payoffProfile><assetCat>ABS-MBS</assetCat><issuerCat>USGSE</issuerCat>
        <debtSec><maturityDt>2053-01-01</maturityDt><couponKind>Fixed</couponKind><annualizedRt>3</annualizedRt><isDefault>N</isDefault></debtSec>
      </invstOrSec>
      <invstOrSec><title>Company bond</title><balance>500000000</balance><units>PA</units><curCd>USD</curCd>
        <valUSD>500000000</valUSD><payoffProfile>Long</payoffProfile><assetCat>DBT</assetCat><issuerCat>CORP</issuerCat>
        <debtSec><maturityDt>2028-12-31</maturityDt><couponKind>Fixed</couponKind><annualizedRt>5</annualizedRt><isDefault>N</isDefault></debtSec>
      </invstOrSec>
      <invstOrSec><title>Loan obligation</title><balance>100000000</balance><units>PA</units><curCd>USD</curCd>
        <valUSD>100000000</valUSD><payoffProfile>Long</payoffProfile><assetCat>ABS-CBDO</assetCat><issuerCat>CORP</issuerCat>
        <debtSec><maturityDt>2034-01-15</maturityDt><couponKind>Floating</couponKind><annualizedRt>6</annualizedRt><isDefault>N</isDefault></debtSec>
      </invstOrSec>
      <invstOrSec><title>Company shares</title><balance>50000000</balance><units>NS</units><curCd>USD</curCd>
        <valUSD>50000000</valUSD><payoffProfile>Long</payoffProfile><assetCat>EC</assetCat><issuerCat>CORP</issuerCat>
      </invstOrSec>
      <invstOrSec><title>Government Fund</title><balance>60000000</balance><units>NS</units><curCd>USD</curCd>
        <valUSD>60000000</valUSD><payoffProfile>Long</payoffProfile><assetCat>EC</assetCat><issuerCat>RF</issuerCat>
      </invstOrSec>
    </invstOrSecs>
    <signature><ncom:dateSigned>2024-01-25</ncom:dateSigned></signature>
  </formData>
</edgarSubmission>
