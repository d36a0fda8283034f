// The New Keynesian model of An and Schorfheide (2007) in its nonlinear equations, as a Dynare file.
// Its first-order approximation is the model in model.py, with the same priors and data.
//
//     macrofin estimate nonlinear.mod --out run

var c    (long_name='Consumption')
    y    (long_name='Output')
    pi   (long_name='Gross inflation')
    R    (long_name='Gross interest rate')
    g    (long_name='Government spending')
    z    (long_name='Technology growth')
    ygr  (long_name='Output growth, percent a quarter')
    infl (long_name='Inflation, percent a year')
    int  (long_name='Federal funds rate, percent a year');

varexo e_R (long_name='Monetary policy')
       e_g (long_name='Government spending')
       e_z (long_name='Technology');

parameters tau kappa psi1 psi2 rho_R rho_g rho_z rA piA gammaQ nu g_bar;

tau = 2;  kappa = 0.5;  psi1 = 1.5;  psi2 = 0.5;
rho_R = 0.7;  rho_g = 0.9;  rho_z = 0.8;
rA = 0.5;  piA = 4;  gammaQ = 0.5;
nu = 0.1;               // the inverse elasticity of demand
g_bar = 1/(1 - 0.15);   // the government buys 15% of output

model;
  # beta = 1/(1 + rA/400);
  # gamma = exp(gammaQ/100);
  # pi_bar = exp(piA/400);
  # phi = tau*(1 - nu)/(nu*pi_bar^2*kappa);     // the cost of changing prices
  # real_sdf = beta*(c(+1)/c)^(-tau);
  # potential = (1 - nu)^(1/tau)*g;

  [name='demand']
  1 = real_sdf*R/(gamma*z(+1)*pi(+1));
  [name='Phillips curve']
  1 = (1 - c^tau)/nu + phi*(pi - pi_bar)*((1 - 1/(2*nu))*pi + pi_bar/(2*nu))
      - phi*real_sdf*y(+1)/y*(pi(+1) - pi_bar)*pi(+1);
  [name='resources']
  c/y = 1/g - phi/2*(pi - pi_bar)^2;
  [name='policy rule']
  R = R(-1)^rho_R*(STEADY_STATE(R)*(pi/pi_bar)^psi1*(y/potential)^psi2)^(1 - rho_R)*exp(e_R/100);
  [name='spending']
  log(g/g_bar) = rho_g*log(g(-1)/g_bar) + e_g/100;
  [name='technology']
  log(z) = rho_z*log(z(-1)) + e_z/100;

  ygr = 100*log(gamma*z*y/y(-1));
  infl = 400*log(pi);
  int = piA + rA + 4*gammaQ + 400*log(R/STEADY_STATE(R));
end;

steady_state_model;
  z = 1;
  g = g_bar;
  c = (1 - nu)^(1/tau);
  y = g*c;
  pi = exp(piA/400);
  R = exp(gammaQ/100)*pi*(1 + rA/400);
  ygr = gammaQ;
  infl = piA;
  int = piA + rA + 4*gammaQ;
end;

shocks;
  var e_R; stderr 0.2;
  var e_g; stderr 0.8;
  var e_z; stderr 0.3;
end;

estimated_params;
  tau, gamma_pdf, 2, 0.5;
  kappa, uniform_pdf, , , 0, 1;
  psi1, gamma_pdf, 1.5, 0.25;
  psi2, gamma_pdf, 0.5, 0.25;
  rho_R, uniform_pdf, , , 0, 1;
  rho_g, uniform_pdf, , , 0, 1;
  rho_z, uniform_pdf, , , 0, 1;
  rA, gamma_pdf, 0.5, 0.5;
  piA, gamma_pdf, 7, 2;
  gammaQ, normal_pdf, 0.4, 0.2;
  stderr e_R, inv_gamma_pdf, 0.5013, 0.2621;
  stderr e_g, inv_gamma_pdf, 1.2533, 0.6551;
  stderr e_z, inv_gamma_pdf, 0.6267, 0.3276;
end;
estimated_params_init(use_calibration);
end;

varobs ygr infl int;
estimation(datafile='data.csv');
